# Completion of bittrue for bash. In ~/.bashrc: eval "$(bittrue completion bash)"

_bittrue() {
	local word words=() current=${COMP_WORDS[COMP_CWORD]}
	# bash cuts --sim=icarus into three words.
	for word in "${COMP_WORDS[@]:0:COMP_CWORD}"; do
		[[ $word == = ]] || words+=("$word")
	done
	[[ $current == = ]] && current=
	COMPREPLY=()
	while IFS= read -r word; do
		[[ -z $word ]] || COMPREPLY+=("$word")
	done <<<"$("${1/#\~/$HOME}" __complete "${words[@]:1}" ":$current" 2>/dev/null)"
}

complete -o default -F _bittrue bittrue
