namespace Slope.Core.Simulation

open System
open System.Security.Cryptography
open System.Threading
open Slope.Core
open Slope.Core.Problems
open Slope.Core.Theory

/// Plants seeded signals in a user's own columns, and scores fits against them. All of the problems share one design
/// matrix, and any Gram matrix. A true β has one coefficient for each column that varies, in the setting's units.
[<Sealed>]
type internal Planting(setting: Setting, columns: GivenColumns, signs: Signs) =
    let design = columns.Design
    let problemOf = RowProblem.forResponses columns.Data design
    let slots = Array.zeroCreate<int> design.Store.Count
    do design.Views |> Array.iteri (fun slot view -> slots[view.Column] <- slot)

    member _.Setting: Setting = setting
    member _.Columns: GivenColumns = columns

    member _.Signals: int = SeededProblem.signals setting.Epsilon columns.Features

    /// What multiplies a coefficient or a λ in the setting's units to put it in a fit's.
    member val ToFit: float = SeededProblem.entryScale setting columns.Rows

    /// The true β of a seed, and the default least-squares problem of its response.
    member _.Plant (cancellation: CancellationToken) (seed: int) : Result<float[] * RowProblem, SlopeError> =
        let truth, response = SeededProblem.plant seed setting columns signs
        problemOf cancellation response |> Result.map (fun rows -> truth, rows)

    /// A fit's coefficients, in the order and the units of a true β.
    member this.Estimate(fit: Fit) : float[] =
        let estimate = Array.zeroCreate design.Views.Length

        for term in fit.Terms do
            estimate[slots[term.Feature]] <- term.Standardized / this.ToFit

        estimate

    member this.Recovery(truth: float[], fit: Fit) : Recovery =
        Recovery.compare 0.0 truth (this.Estimate fit)

    /// A hash of the columns, and the kind of signs, by which saved runs are recognized.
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
