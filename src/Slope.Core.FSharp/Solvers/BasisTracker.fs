namespace Slope.Core.Solvers

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics

/// Tracks which variables would be in the active set's basis (those that are neither zero nor shared), so that its work
/// can be estimated while another solver runs. Each size counts one more, so that none is zero.
[<Sealed>]
type internal BasisTracker(penalized: int) =
    let isBasic = Array.zeroCreate<bool> penalized
    let mutable size: Costs.ModelSize = { Nonzero = 1.0; Clusters = 1.0 }
    let mutable entrants = 0.0

    /// The size at the last update.
    member _.Size: Costs.ModelSize = size

    /// How many variables entered between the last two updates.
    member _.Entrants: float = entrants

    /// Takes the size from an active set, which counts its own entrants.
    member _.Follow(solver: ActiveSet) : unit =
        size <- BasisTracker.SizeOf solver
        entrants <- 0.0

    static member SizeOf(solver: ActiveSet) : Costs.ModelSize =
        {
            Nonzero = float (1 + solver.Nonzero)
            Clusters = float (1 + solver.Size)
        }

    [<MethodImpl(Lanes.Hot)>]
    member _.Update(top: int, coefficients: float[]) : unit =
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

        entrants <- float entered

        size <-
            {
                Nonzero = float nonzero
                Clusters = float basic
            }
