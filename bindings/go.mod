module bittrue/bindings

go 1.26.0

require (
	bittrue v0.0.0
	github.com/quasilyte/go-ruleguard/dsl v0.3.23
)

require (
	github.com/agnivade/levenshtein v1.2.2 // indirect
	github.com/pelletier/go-toml/v2 v2.4.3 // indirect
	golang.org/x/sys v0.51.0 // indirect
	golang.org/x/text v0.45.0 // indirect
	golang.org/x/tools v0.53.0 // indirect
	gonum.org/v1/gonum v0.18.0 // indirect
)

replace bittrue => ../
