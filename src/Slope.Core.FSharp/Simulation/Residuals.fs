/// The residuals of a least-squares problem, at any coefficients.
module internal Slope.Core.Simulation.Residuals

open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling
open Slope.Core.Problems

/// y − offset − intercept − Z·b, for a coefficient b of each slot's column Z. It is 0 in a row of no weight.
let ofCoefficients (rows: RowProblem) (coefficients: float[]) : float[] =
    let slots =
        Array.init coefficients.Length id
        |> Array.filter (fun slot -> coefficients[slot] <> 0.0)

    let fitted =
        DesignMatrix.product rows.Design slots (Array.map (Array.get coefficients) slots)

    Data.responseLessOffsets rows.Data
    |> Array.mapi (fun row y ->
        if rows.Design.Weights[row] > 0.0 then
            y - rows.Problem.DataFit.ResponseCentres[0] - fitted[row]
        else
            0.0)

/// ½·Σ wᵢrᵢ², for row weights w that add up to 1.
let loss (rows: RowProblem) (residuals: float[]) : float =
    0.5 * Vectors.dot residuals (Vectors.times rows.Design.Weights residuals)
