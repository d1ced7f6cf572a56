# Tab completion for bash: source this file, for instance from ~/.bashrc.
eval "$("$(dirname "${BASH_SOURCE[0]}")/eknockoff" completion)"
