/// How much of each row a fit to independent columns uses up.
module internal Slope.Core.Intervals.Leverage

open Slope.Core
open Slope.Core.Numerics

[<Literal>]
let private Tolerance = 1e-12

/// w·(1 − leverage) for each row. A row has the leverage wc/(1 + wc), where c makes the leverages add up to df.
let remainingWeights (weights: float[]) (freedom: float) : float[] =
    let surplus (logC: float) : float =
        (weights |> Array.sumBy (fun weight -> 1.0 - 1.0 / (1.0 + weight * exp logC)))
        - freedom

    let c =
        if freedom = 0.0 then
            None
        else
            Roots.ofRising Tolerance surplus (-700.0, 700.0) (log freedom) 1.0
            |> Option.map exp

    weights |> Array.map (fun weight -> weight / (1.0 + weight * defaultArg c 0.0))
