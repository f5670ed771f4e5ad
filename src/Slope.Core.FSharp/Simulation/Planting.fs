namespace Slope.Core.Simulation

open System
open System.Runtime.InteropServices
open System.Security.Cryptography
open System.Threading
open Slope.Core
open Slope.Core.Problems
open Slope.Core.Theory

/// Plants seeded signals in a user's own columns, and scores fits against them. All of the problems share one design
/// matrix, and any Gram matrix. A true β has one coefficient for each penalized column, in the setting's units.
[<Sealed>]
type internal Planting(setting: Setting, columns: GivenColumns, planted: PlantedSignals) =
    let design = columns.Design
    let problemOf = RowProblem.forResponses columns.Data design

    member _.Setting: Setting = setting
    member _.Columns: GivenColumns = columns

    /// Whether the signals are draws from the posterior of a response.
    member _.IsLearned: bool = planted.IsFromDraws

    member _.Signals: int = SeededProblem.signals setting.Epsilon columns.Features

    /// What multiplies a coefficient or a λ in the setting's units to put it in a fit's.
    member val ToFit: float = SeededProblem.entryScale setting columns.Rows

    /// The true β of a seed, and the default least-squares problem of its response.
    member _.Plant (cancellation: CancellationToken) (seed: int) : Result<float[] * RowProblem, SlopeError> =
        let truth, response = SeededProblem.plant seed setting columns planted
        problemOf cancellation response |> Result.map (fun rows -> truth, rows)

    /// A fit's coefficients, in the order and the units of a true β.
    member this.Estimate(fit: Fit) : float[] =
        let estimate = Array.zeroCreate columns.Features

        for term in fit.Terms do
            if columns.Slots[term.Feature] >= 0 then
                estimate[columns.Slots[term.Feature]] <- term.Standardized / this.ToFit

        estimate

    /// The problems that a design fits for some seeds, each made when it is called. Each comes with a function that
    /// scores a fit, once for each run that the problem stands for.
    ///
    /// A learned signal is one problem for all runs, whatever the seeds. A draw from the posterior, with the noise that
    /// it leaves in the response, is that response again. So one fit to it can be scored against every draw, and the
    /// rates are those of the very fit that the user will make.
    member this.Problems(seeds: int[]) : (CancellationToken -> Result<RowProblem * (Fit -> Recovery[]), SlopeError>)[] =
        match planted with
        | PlantedSignals.FromPrior _ ->
            seeds
            |> Array.map (fun seed cancellation ->
                this.Plant cancellation seed
                |> Result.map (fun (truth, rows) ->
                    rows, this.Estimate >> Recovery.compare 0.0 truth >> Array.singleton))
        | PlantedSignals.FromDraws(draws, response) ->
            let truths =
                draws
                |> Array.map (fun draw ->
                    Array.map (Array.get columns.Slots) draw.Features,
                    draw.Effects |> Array.map (fun effect -> effect / this.ToFit))

            [|
                fun cancellation ->
                    problemOf cancellation response
                    |> Result.map (fun rows -> rows, this.Estimate >> Recovery.compareEach truths)
            |]

    /// A hash of the columns, and the kind of signals, by which saved runs are recognized.
    member _.Identity: string =
        use hash = IncrementalHash.CreateHash HashAlgorithmName.SHA256

        for view in design.Views do
            design.Store.Digest(view.Column, hash)

        let kind =
            match planted with
            | PlantedSignals.FromPrior signs -> if signs.IsRandom then "random" else "prior"
            | PlantedSignals.FromDraws(draws, _) ->
                for draw in draws do
                    hash.AppendData(MemoryMarshal.AsBytes(ReadOnlySpan draw.Features))
                    hash.AppendData(MemoryMarshal.AsBytes(ReadOnlySpan [| yield! draw.Effects; draw.Sigma |]))

                "learned"

        $"columns {Convert.ToHexStringLower(hash.GetHashAndReset())} {kind}"

module internal Planting =
    let ofSetting (setting: Setting) : Planting option =
        match setting.Dependence with
        | Dependence.Given(columns, planted) -> Some(Planting(setting, columns, planted))
        | _ -> None
