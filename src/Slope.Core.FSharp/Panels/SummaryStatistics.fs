namespace Slope.Core

open System
open MathNet.Numerics.Statistics
open Slope.Core.Inputs
open Slope.Core.Scaling
open Slope.Core.Panels

/// A study's summary statistics, with a reference panel that gives the features' correlations and units.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type SummaryStatistics internal (data: Data, disagreeing: int[]) =
    let from (value: Marginals -> 'T) (ofOwnRows: 'T) : 'T =
        data.Statistics |> Option.fold (fun _ -> value) ofOwnRows

    /// What to fit, tune, learn or select from. Its response has the mean 0 and the variance 1.
    member _.Data: Data = data

    /// Whether the panel is the study's own rows. Its correlations are then used as they are.
    member _.HasOwnRows: bool = data.Statistics.IsNone

    /// The share s by which all correlations are shrunk towards 0.
    member _.Shrinkage: float = from _.Shrinkage 0.0

    /// The number of blocks of correlated features.
    member _.Blocks: int = from _.BlockCount 1

    /// The factor by which the correlations between different blocks are multiplied.
    member _.BetweenBlocks: float = from _.Between 1.0

    /// The features whose statistics the panel contradicts. They are left out, as if they were constant.
    member _.Disagreeing: int[] = Array.copy disagreeing

    /// What was done to the panel's correlations.
    member internal this.Regularization: string =
        let between =
            if this.Blocks = 1 then
                ""
            elif this.BetweenBlocks = 0.0 then
                $", and those between {this.Blocks} blocks are set to 0"
            else
                $", and those between {this.Blocks} blocks by a further {Summary.percent (1.0 - this.BetweenBlocks)}"

        if this.HasOwnRows then
            "The panel reproduces the statistics, so it is taken for the study's own rows, and its correlations are not regularized"
        else
            $"The panel is not the study's own rows, so its correlations are regularized: they are shrunk by {Summary.percent this.Shrinkage}{between}"

    member internal this.Printed: string =
        $"""Summary statistics of {Summary.counted data.X.Columns "feature"} from {Summary.counted (Data.sampleSize data) "row"}; {disagreeing.Length} disagree with the panel. {this.Regularization}."""

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Joins summary statistics with their panel.
[<RequireQualifiedAccess>]
module SummaryStatistics =
    /// Below this, a p-value is too near underflow for the normal quantile.
    [<Literal>]
    let private LeastLogPValue = -600.0

    /// The |t| whose two-sided p-value has this logarithm. With ν = n − 2, the normal z of that p-value has
    /// z² ≈ (ν − ½)·ln(1 + t²/ν) (Wallace, 1959). In the far tail, z² ≈ −2·ln p − ln(−π·ln p).
    let internal statisticOf (logPValue: float) (rows: float) : float =
        let square =
            if logPValue > LeastLogPValue then
                pown (Numerics.StandardNormal.tailQuantile (0.5 * exp logPValue)) 2
            else
                -2.0 * logPValue - log (-Math.PI * logPValue)

        sqrt ((rows - 2.0) * (exp (square / (rows - 2.5)) - 1.0))

    let private check
        (shrinkage: float option)
        (zScores: float[])
        (sampleSizes: float[])
        (panel: Data)
        : Result<unit, SlopeError> =
        result {
            do! FitChecks.check FitSettings.Default panel

            do!
                require
                    (zScores.Length = panel.X.Columns && sampleSizes.Length = panel.X.Columns)
                    "zScores"
                    $"The panel has {panel.X.Columns} features, but there are {zScores.Length} z-scores and {sampleSizes.Length} sample sizes."

            do!
                zScores
                |> requireEach (fun z -> Double.IsFinite(z * z)) "zScores" (fun feature ->
                    $"A z-score must be finite, but that of column {panel.ColumnName.Invoke feature} is {show zScores[feature]}.")

            do!
                sampleSizes
                |> requireEach (fun rows -> rows >= 3.0 && rows <= float Int32.MaxValue) "sampleSizes" (fun feature ->
                    $"A sample size must be a count of at least 3, but that of column {panel.ColumnName.Invoke feature} is {show sampleSizes[feature]}.")

            return! requireFraction "shrinkage" "The shrinkage" (defaultArg shrinkage 0.0)
        }

    /// The shrinkage, and the slots that disagree.
    let private compare
        (control: Control)
        (given: float option)
        (design: DesignMatrix)
        (zScores: float[])
        (blocks: int[][])
        : float * int[] =
        // Wrong z-scores would inflate the shrinkage, which would then hide them. So it is estimated without any suspect.
        let suspects =
            Consistency.disagreeing control design zScores Consistency.LeastJudgedShrinkage blocks

        let shrinkage =
            blocks
            |> Array.map (Array.except suspects)
            |> Array.filter (Array.isEmpty >> not)
            |> Consistency.shrinkage control design zScores

        defaultArg given shrinkage,
        (if Array.isEmpty suspects || shrinkage <= Consistency.LeastJudgedShrinkage then
             suspects
         else
             Consistency.disagreeing control design zScores shrinkage blocks)

    /// As `create`, for a panel whose columns may have names. Its response plays no part.
    let internal ofPanel
        (control: Control)
        (shrinkage: float option)
        (zScores: float[])
        (sampleSizes: float[])
        (panel: Data)
        : Result<SummaryStatistics, SlopeError> =
        let quiet = Workers.quiet control

        let designOf =
            DesignMatrix.createOn (Workers.threads control) FitSettings.Default false

        let regularize
            (design: DesignMatrix)
            (correlations: float[])
            (ownRows: int[] -> SummaryStatistics option)
            : Result<SummaryStatistics, SlopeError> =
            let featureOf (slot: int) : int = design.Views[slot].Column
            let blocks, rows = LdBlocks.find quiet design, sampleSizes.Median()

            let scores =
                design.Views
                |> Array.map (fun view -> correlations[view.Column] * sqrt (min rows sampleSizes[view.Column]))

            let chosen, wrongSlots = compare quiet shrinkage design scores blocks

            let wrong, blockOf =
                Array.sort (Array.map featureOf wrongSlots), Array.zeroCreate<int> zScores.Length

            blocks
            |> Array.iteri (fun block -> Array.iter (fun slot -> blockOf[featureOf slot] <- block))

            let statistics =
                {
                    Correlations = correlations
                    SampleSizes = Array.copy sampleSizes
                    SampleSize = int (round rows)
                    Blocks = blockOf
                    Between = LdBlocks.realShare quiet design blocks
                    Shrinkage = chosen
                }

            match (if wrong.Length > 0 then ownRows wrong else None) with
            | Some found -> Ok found
            | None ->
                require
                    (chosen > 0.0)
                    "shrinkage"
                    "The panel is not the study's own rows, so without shrinkage the fit may be unbounded. Give a shrinkage above 0."
                |> Result.map (fun () ->
                    SummaryStatistics(
                        { Data.withoutColumns wrong panel with
                            Statistics = Some statistics
                        },
                        wrong
                    ))

        result {
            do! check shrinkage zScores sampleSizes panel

            let correlations =
                Array.map2 (fun z rows -> z / sqrt (z * z + rows - 2.0)) zScores sampleSizes

            let design = designOf panel

            do!
                require
                    (design.PenalizedSlots > 0)
                    "panel"
                    "Every feature is constant in the panel, so it gives no correlations."

            let ownRows (wrong: int[]) : SummaryStatistics option =
                if
                    round (Array.max sampleSizes) = float panel.X.Rows
                    && Option.forall ((=) 0.0) shrinkage
                then
                    let data = Data.withoutColumns wrong panel
                    let own = if wrong.Length = 0 then design else designOf data

                    OwnRows.recover quiet own (own.Views |> Array.map (fun view -> correlations[view.Column]))
                    |> Option.map (fun response -> SummaryStatistics({ data with Y = response }, wrong))
                else
                    None

            match ownRows [||] with
            | Some found -> return found
            | None -> return! regularize design correlations ownRows
        }

    /// Each feature has the t statistic z of a regression on it alone, and that regression's number of rows n. So its
    /// correlation with the response is z/√(z² + n − 2). The panel has rows of the same features, with NaN for a missing
    /// value. Without a shrinkage, one is estimated.
    let create
        (control: Control)
        (shrinkage: float option)
        (zScores: float[])
        (sampleSizes: float[])
        (panel: Matrix)
        : Result<SummaryStatistics, SlopeError> =
        Data.createWithMissing panel (Array.zeroCreate panel.Rows)
        |> Result.bind (ofPanel control shrinkage zScores sampleSizes)
