# FuseSoC may run in another Python environment, so the command is found on the PATH.
exec parasynth fusesoc "$@"
