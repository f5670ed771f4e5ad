/// Limits how a blend extrapolates. Its dense members give every column a coefficient, and if a column barely varied, even
/// a tiny standardized coefficient is a huge slope in its units. So far outside the fitted range, a feature acts only with
/// the members' smallest slope, or with none if their signs differ.
module internal Slope.Core.Fitting.FarValues

open Slope.Core

/// The interval of a feature in which a term has its own coefficient, and the term's slope outside it.
[<Struct>]
type Limit =
    {
        Lower: float
        Upper: float
        Slope: float
    }

/// For each term of a blend, the members' coefficient that is nearest to 0, or 0 if their signs differ.
let commonSlopes (members: Fit[]) (blend: Fit) : float[] =
    let coefficients =
        members
        |> Array.map (fun fit -> Array.init fit.Intercepts.Length (fun output -> Fit.coefficients output fit))

    blend.Terms
    |> Array.map (fun term ->
        let slopes = coefficients |> Array.map (fun own -> own[term.Output][term.Feature])
        max 0.0 (Array.min slopes) + min 0.0 (Array.max slopes))

/// Changes the linear predictors of the rows that pass a term's limits. `columnOf` finds a feature in the matrix.
let apply (features: Matrix) (columnOf: int -> int) (limits: Limit[]) (fit: Fit) (linear: float[]) : unit =
    let values = Array.zeroCreate<float> features.Rows

    for term, limit in Array.zip fit.Terms limits do
        features.Store.Read(columnOf term.Feature, 0, System.Span values)

        for row in 0 .. values.Length - 1 do
            if values[row] < limit.Lower || values[row] > limit.Upper then
                let excess = values[row] - System.Math.Clamp(values[row], limit.Lower, limit.Upper)
                let cell = term.Output * features.Rows + row
                linear[cell] <- linear[cell] - (term.Coefficient - limit.Slope) * excess
