/// With both `Slope` and `Slope.Core` open, `Split.Top` is that of the later one. This lets it be the core's.
[<AutoOpen>]
module Slope.FSharp.Overloads

open Slope.Core

type Slope.Penalty with
    /// λ₁ on the largest coefficients, and λ₂ on the rest.
    static member TwoLevel(lambda1: float, lambda2: float, split: Split) : Slope.Penalty =
        Penalty.twoLevel lambda1 lambda2 split |> orFail |> ToFacade.penalty
