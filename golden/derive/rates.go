package derive

import "math/big"

// Ratio gives two positive sample rates as the smallest whole numbers in the same proportion.
func Ratio(rateIn, rateOut *big.Rat) (in, out int64, err error) {
	if rateIn.Sign() <= 0 {
		return 0, 0, refuse("rate_in", "rate_in must be above zero, such as 48000")
	}
	if rateOut.Sign() <= 0 {
		return 0, 0, refuse("rate_out", "rate_out must be above zero, such as 48000")
	}
	ratio := new(big.Rat).Quo(rateIn, rateOut)
	if !ratio.Num().IsInt64() || !ratio.Denom().IsInt64() {
		return 0, 0, refuse("rate_in", "rate_in / rate_out has too many digits as an exact fraction; give the rates with fewer")
	}
	return ratio.Num().Int64(), ratio.Denom().Int64(), nil
}

// Scale gives the Scale and ScaleFrac of an NCO whose w stays near nominal. The reciprocal keeps
// four more fraction bits than μ has, so its rounding moves μ by 1/32 of a code at most.
func Scale(nominal *big.Rat, muBits int) (scale int64, frac int, err error) {
	if nominal.Cmp(big.NewRat(1, 1_000_000)) < 0 || nominal.Cmp(big.NewRat(1, 1)) > 0 {
		return 0, 0, refuse("nominal", "nominal must lie between 0.000001 and 1; it is the usual value of w")
	}
	scale, ok := nearest(new(big.Rat).Inv(nominal), muBits+4)
	if !ok {
		return 0, 0, refuse("mu_bits", "mu_bits is too large for the reciprocal of nominal; use 32 or fewer")
	}
	return scale, muBits + 4, nil
}
