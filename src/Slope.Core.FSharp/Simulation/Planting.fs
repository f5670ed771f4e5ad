namespace Slope.Core.Simulation

open System
open System.Security.Cryptography
open System.Threading
open Slope.Core
open Slope.Core.Problems
open Slope.Core.Theory

/// A signal that is planted in given columns, ready to be fitted as a user's own response would be.
[<NoComparison; NoEquality>]
type internal Planted =
    {
        Rows: RowProblem
        /// The coefficient of each column that varies, in the setting's units.
        Truth: float[]
    }

/// Plants seeded signals in given columns. All of their problems share one design, and any Gram matrix.
[<Sealed>]
type internal Planting(setting: Setting, columns: GivenColumns, signs: Signs) =
    let design = columns.Design
    let problemOf = RowProblem.forResponses columns.Data design
    let slots = Array.zeroCreate<int> design.Store.Count
    do design.Views |> Array.iteri (fun slot view -> slots[view.Column] <- slot)

    member _.Setting: Setting = setting
    member _.Columns: GivenColumns = columns

    /// What multiplies a coefficient or a λ in the setting's units to put it in a fit's.
    member val ToFit: float = setting.Scale / sqrt (float columns.Rows)

    member _.Plant(seed: int, cancellation: CancellationToken) : Result<Planted, SlopeError> =
        let truth, response = SeededProblem.plant seed setting columns signs

        problemOf cancellation response
        |> Result.map (fun problem -> { Rows = problem; Truth = truth })

    /// A fit's coefficients, in the form of the truth.
    member this.Estimate(fit: Fit) : float[] =
        let estimate = Array.zeroCreate design.Views.Length

        for term in fit.Terms do
            estimate[slots[term.Feature]] <- term.Standardized / this.ToFit

        estimate

    /// The signs, and a hash of the columns.
    member _.Identity: string =
        use hash = IncrementalHash.CreateHash HashAlgorithmName.SHA256

        for view in design.Views do
            design.Store.Digest(view.Column, hash)

        $"""columns {Convert.ToHexStringLower(hash.GetHashAndReset())} {if signs.IsRandom then "random" else "prior"}"""

module internal Planting =
    let ofSetting (setting: Setting) : Planting option =
        match setting.Dependence with
        | Dependence.Given(columns, signs) -> Some(Planting(setting, columns, signs))
        | _ -> None
