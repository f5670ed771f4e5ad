namespace Slope.Core.Solvers

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics

/// Tracks which variables would be in the active set's basis (those that are neither zero nor shared), so that its work
/// can be estimated while another solver runs. Each size counts one more, so that none is zero.
[<Sealed>]
type internal BasisTracker(penalized: int) =
    /// The number of the last update at which each variable was in the basis.
    let lastBasic = Array.zeroCreate<int> penalized
    let mutable updates = 1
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

        let nonzeros = Scans.indicesAbove 0.0 (ReadOnlySpan(coefficients, 0, penalized))
        let mutable basic = 1
        let mutable entered = 0
        updates <- updates + 1

        for variable in nonzeros do
            if abs coefficients[variable] <> shared then
                basic <- basic + 1
                entered <- entered + (if lastBasic[variable] = updates - 1 then 0 else 1)
                lastBasic[variable] <- updates

        entrants <- float entered

        size <-
            {
                Nonzero = float (1 + nonzeros.Length)
                Clusters = float basic
            }
