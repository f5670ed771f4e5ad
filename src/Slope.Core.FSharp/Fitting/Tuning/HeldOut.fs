namespace Slope.Core

open System

/// The rows of one fold, ready to score fits to the others. `store` has any missing values filled from those others.
[<Sealed>]
type internal HeldOut(data: Data, store: IColumns, family: Family, outputs: int, rows: int[]) =
    /// With this many rows for each column, predicting all rows would take longer than the fit. The fold's rows are
    /// then copied out, which for all folds together is one copy of the matrix.
    [<Literal>]
    let Tall = 4.0

    /// A matrix of up to this many cells, or 32 MB, is copied whatever its shape.
    [<Literal>]
    let SmallCells = 4e6

    let likelihood = Families.likelihood family outputs
    let pick (values: float[]) : float[] = rows |> Array.map (Array.get values)
    let given = pick (Data.weightsOf data)
    let total = Array.sum given
    let weights = given |> Array.map (fun weight -> weight / total)
    let targets = likelihood.Targets(pick data.Y)

    let copy () : IColumns =
        let whole = Array.zeroCreate<float> store.Rows

        let column (index: int) : float[] =
            store.Read(index, 0, Span whole)
            pick whole

        DenseColumns(rows.Length, Array.init store.Count column, Array.zeroCreate store.Count)

    let own =
        let isSmall = store.Depth * float store.Count <= SmallCells

        if (isSmall || store.Depth >= Tall * float store.Count) && not store.IsCompact then
            Some(copy ())
        else
            None

    member _.Rows: int[] = rows

    /// The rows' weights, which add up to 1.
    member _.Weights: float[] = weights

    /// The linear predictors, one output after another.
    member _.Linear(fit: Fit) : float[] =
        match own with
        | Some columns -> Fit.linear columns id (Option.map pick data.RowOffsets) fit
        | None ->
            Fit.linear store id data.RowOffsets fit
            |> Array.chunkBySize store.Rows
            |> Array.collect pick

    member _.Score(metric: Metric, linear: float[]) : float =
        Metrics.score metric family likelihood weights targets linear

    member _.Losses(metric: Metric, linear: float[]) : float[] =
        Metrics.losses metric family likelihood targets linear

    /// The losses of a perfect fit, which are 0 unless the targets are proportions.
    member this.LeastLosses(metric: Metric) : float[] =
        if family = Family.Binomial && metric <> Metric.Mae then
            this.Losses(
                metric,
                targets
                |> Array.map (fun share -> likelihood.Link(Math.Clamp(share, 1e-16, 1.0 - 1e-16)))
            )
        else
            Array.zeroCreate rows.Length

    /// For each row, the observed less the predicted mean of each output.
    member _.Residuals(linear: float[]) : float[][] =
        Array.map2 (-) targets (Metrics.means likelihood linear)
        |> Array.chunkBySize rows.Length
        |> Array.transpose
