namespace Slope.Core.Posterior

open System
open Slope.Core

/// The median of a posterior distribution, with its 5% and 95% quantiles.
[<Struct; StructuredFormatDisplay("{Printed}")>]
type CredibleInterval internal (estimate: float, lower: float, upper: float) =
    /// The median.
    member _.Estimate: float = estimate
    /// The lower end of the 90% interval.
    member _.Lower: float = lower
    /// The upper end of the 90% interval.
    member _.Upper: float = upper

    member internal _.Printed: string =
        $"{Summary.number estimate} ({Summary.number lower} to {Summary.number upper})"

    /// A short summary.
    override this.ToString() : string = this.Printed

    /// Of `count` draws, of which those that are not given are 0. Each of the three values is one of the draws.
    static member internal OfNonzero(count: int, draws: float[]) : CredibleInterval =
        let sorted = Array.sort draws
        let negatives = sorted |> Array.sumBy (fun draw -> if draw < 0.0 then 1 else 0)
        let zeros = count - sorted.Length

        let quantile (share: float) : float =
            let rank = int (Math.Round(share * float (count - 1)))

            if rank < negatives then sorted[rank]
            elif rank < negatives + zeros then 0.0
            else sorted[rank - zeros]

        CredibleInterval(quantile 0.5, quantile 0.05, quantile 0.95)

    static member internal Of(draws: float[]) : CredibleInterval =
        CredibleInterval.OfNonzero(draws.Length, draws)

/// How much of a list of features is false, and how much of the signal it holds.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type SelectionRates internal (fdp: CredibleInterval, tpp: CredibleInterval) =
    /// The false discovery proportion: the share of the list that has no effect. It is 0 for an empty list.
    member _.Fdp: CredibleInterval = fdp
    /// The true positive proportion: the share of all effects that are in the list. It is 0 if there are none.
    member _.Tpp: CredibleInterval = tpp

    member internal _.Printed: string = $"FDP {fdp}, TPP {tpp}"

    /// A short summary.
    override this.ToString() : string = this.Printed
