#!/usr/bin/env node
// Package managers link the command before a clone has been built, so it cannot be in dist/.
import '../dist/bin.js';
