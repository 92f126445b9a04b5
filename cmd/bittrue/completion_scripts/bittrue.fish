# Completion of bittrue for fish. In ~/.config/fish/config.fish: bittrue completion fish | source

function __bittrue_complete
    set -l words (commandline -opc)
    set -l current (commandline -ct)
    set words[1] (string replace -r '^~' $HOME -- $words[1])
    command -q $words[1]; or return 1
    set -l found (command $words[1] __complete $words[2..] ":$current" 2>/dev/null)
    set -q found[1]; and printf '%s\n' $found
end

complete -c bittrue -f -n '__bittrue_complete >/dev/null' -a '(__bittrue_complete)'
