/// The leverage of each row in a weighted fit to independent columns. It depends on the row's weight w alone, as
/// h = wc/(1 + wc), where the constant c makes the leverages add up to the fit's degrees of freedom.
module internal Slope.Core.Intervals.Leverage

open Slope.Core.Numerics

/// w·(1 − h) for each row, which is w/(1 + wc).
let residualWeights (weights: float[]) (df: float) : float[] =
    let surplus (logC: float) : float =
        Array.sumBy (fun weight -> 1.0 - 1.0 / (1.0 + weight * exp logC)) weights - df

    // The limits are those of a finite exp.
    let c =
        if df = 0.0 then
            0.0
        else
            Roots.ofIncreasing 1e-12 surplus (-700.0, 700.0) (log df) 1.0
            |> Option.map exp
            |> Option.defaultValue 0.0

    weights |> Array.map (fun weight -> weight / (1.0 + weight * c))
