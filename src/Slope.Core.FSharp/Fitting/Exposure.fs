/// Checks the offsets of models with a logarithmic link.
[<RequireQualifiedAccess>]
module internal Slope.Core.Fitting.Exposure

open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Families

/// The least likelihood-ratio statistic in favour of the logarithms, which is the fall in deviance over the dispersion.
/// It is that of four standard errors.
[<Literal>]
let private CriticalValue = 16.0

/// The mean Poisson deviance of a model that has only these offsets and an intercept.
let private deviance (weights: float[]) (counts: float[]) (offsets: float[]) : float =
    let largest = Array.max offsets
    let shifted = offsets |> Array.map (fun offset -> offset - largest)

    let intercept =
        log (Vectors.dot weights counts / Vectors.dot weights (Array.map exp shifted))

    2.0
    * Likelihood.sumOver weights (fun row -> Likelihood.relativeEntropy counts[row] (exp (shifted[row] + intercept)))
    / Array.sum weights

/// Whether the offsets of counts or amounts look like exposures whose logarithm was not taken: none is negative, and
/// their logarithms explain the counts clearly better than they do.
let lacksLogarithm (settings: FitSettings) (data: Data) : bool =
    match data.RowOffsets with
    | Some offsets when
        settings.Family.Kind.IsAmounts
        && Result.isOk (FamilyChecks.check settings.Family data)
        ->
        let weights = Data.weightsOf data
        // A row with an exposure of 0 and a count of 0 has no logarithm, and fits either way.
        let rows =
            Data.usedRows weights
            |> Array.filter (fun row -> offsets[row] <> 0.0 || data.Y[row] > 0.0)

        let pick (values: float[]) : float[] = Array.map (Array.get values) rows
        let devianceAt = deviance (pick weights) (pick data.Y)

        Array.forall ((<) 0.0) (pick offsets)
        && (let logged = devianceAt (Array.map log (pick offsets))

            devianceAt (pick offsets) - logged >
                CriticalValue * logged / float rows.Length + 1e-9 * Array.max (pick data.Y))
    | _ -> false
