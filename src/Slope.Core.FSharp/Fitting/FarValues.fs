/// Limits how a blend extrapolates. Its dense members give every column a coefficient, and if a column barely varied, even
/// a tiny standardized coefficient is a huge slope in its units. So far outside the fitted range, a feature acts only with
/// the members' smallest slope, or with none if their signs differ.
module internal Slope.Core.Fitting.FarValues

open Slope.Core

/// For each term of a blend, the members' coefficient that is nearest to 0, or 0 if their signs differ.
let commonSlopes (members: Fit[]) (blend: Fit) : float[] =
    let coefficients =
        members
        |> Array.map (fun fit -> Array.init fit.Intercepts.Length (fun output -> Fit.coefficients output fit))

    blend.Terms
    |> Array.map (fun term ->
        let slopes = coefficients |> Array.map (fun own -> own[term.Output][term.Feature])
        max 0.0 (Array.min slopes) + min 0.0 (Array.max slopes))
