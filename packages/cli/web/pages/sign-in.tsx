import { Notice } from '../parts/basics.js';
import { hasToken, keepToken } from '../poll.js';

export function SignIn() {
  const submit = (event: SubmitEvent) => {
    event.preventDefault();
    keepToken(String(new FormData(event.target as HTMLFormElement).get('token')).trim());
    location.reload();
  };
  return (
    <form class="box sign-in" onSubmit={submit}>
      <h1>This console needs its token</h1>
      <p class="muted">
        It is the value of <code>MILLRACE_TOKEN</code> where the app runs. This tab keeps it until it is closed.
      </p>
      {hasToken() && <Notice tone="bad">That is not the token.</Notice>}
      <label>
        Token
        <input name="token" type="password" autocomplete="current-password" required />
      </label>
      <button type="submit">Open the console</button>
    </form>
  );
}
