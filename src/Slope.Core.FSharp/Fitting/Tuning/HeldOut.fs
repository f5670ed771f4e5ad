namespace Slope.Core

open System

/// The rows of one fold, ready to score fits to the others. `store` has any missing values filled from those others.
[<Sealed>]
type internal HeldOut(data: Data, store: IColumns, likelihood: ILikelihood, rows: int[]) =
    /// With this many rows for each column, predicting all rows would take longer than the fit. The fold's rows are
    /// then copied out, which for all folds together is one copy of the matrix.
    [<Literal>]
    let Tall = 4.0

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
        if store.Depth >= Tall * float store.Count && store.Depth = float store.Rows then
            Some(copy ())
        else
            None

    member _.Linear(fit: Fit) : float[] =
        match own with
        | Some columns -> Fit.linear columns id (Option.map pick data.RowOffsets) fit
        | None ->
            Fit.linear store id data.RowOffsets fit
            |> Array.chunkBySize store.Rows
            |> Array.collect pick

    member _.Score(metric: Metric, linear: float[]) : float =
        Metrics.score metric likelihood weights targets linear
