"""All that differs between Linux, macOS and Windows. No other code asks which one it runs on.

- `processes` starts a worker, talks to it, and kills it with its children. `posix` and `windows`
  are its two implementations.
- `forks` copies a worker, where that is safe.
- `paths` knows which file names are allowed, and how to replace a file that is open.
- `console` knows the encodings of streams, the signals that interrupt, and who expands wildcards.
- `machine` finds the cores, the memory and the processor's name.
"""
