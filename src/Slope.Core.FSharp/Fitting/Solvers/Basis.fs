namespace Slope.Core

open System
open System.Runtime.CompilerServices

/// Follows which variables are in the active set's basis (neither zero nor shared), whichever solver moved them.
[<Sealed>]
type internal Basis(penalized: int) =
    let isBasic = Array.zeroCreate<bool> penalized

    /// The basis's size now, and how many variables have entered it since the last call.
    [<MethodImpl(Lanes.Hot)>]
    member _.Update(top: int, coefficients: float[]) : struct (Costs.Size * float) =
        let shared =
            Selection.largestMagnitudeAt top (ReadOnlySpan(coefficients, 0, penalized))

        let mutable nonzero = 1
        let mutable basic = 1
        let mutable entered = 0

        for variable in 0 .. penalized - 1 do
            let isNonzero = coefficients[variable] <> 0.0
            let isIn = isNonzero && abs coefficients[variable] <> shared

            if isNonzero then
                nonzero <- nonzero + 1
                basic <- basic + (if isIn then 1 else 0)
                entered <- entered + (if isIn && not isBasic[variable] then 1 else 0)

            isBasic[variable] <- isIn

        struct ({
                    Nonzero = float nonzero
                    Clusters = float basic
                },
                float entered)
