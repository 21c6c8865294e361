FROM node:22-slim AS build
WORKDIR /app
COPY . .
RUN node scripts/setup.js && npx --yes "$(node -p 'require("./package.json").packageManager')" \
    install --prod --frozen-lockfile --ignore-scripts --config.confirmModulesPurge=false

FROM node:22-slim
COPY --from=build /app /app
# Each container gets a volume of its own: the folder holds the instance's identity as well as its state.
RUN install -d -o node -g node /data
VOLUME /data
WORKDIR /data
USER node
ENV NODE_ENV=production MILLRACE_HOST=0.0.0.0
EXPOSE 8050
# The built app itself, since `apps/btc-topology` would look for the development tools.
ENTRYPOINT ["node", "/app/apps/btc-topology/dist/main.js"]
CMD ["start"]
