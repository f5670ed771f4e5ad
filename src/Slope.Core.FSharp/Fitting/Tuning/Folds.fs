/// Deals the rows into folds.
module internal Slope.Core.Folds

/// Shuffles the rows, and deals them class after class, so that each fold has its share of each class.
let private deal (count: int) (seed: int) (classOf: int -> float) (used: int[]) (foldOf: int[]) : unit =
    let shuffled = Array.copy used
    (SeededRandom.stream seed 0).Shuffle shuffled

    shuffled
    |> Seq.sortBy classOf
    |> Seq.iteri (fun turn row -> foldOf[row] <- turn % count)

let private checkClasses (needsAll: bool) (data: Data) (used: int[]) (foldOf: int[]) : Result<unit, SlopeError> =
    let count = Array.max foldOf + 1
    let classes = used |> Array.groupBy (Array.get data.Y)

    let foldsOf (rows: int[]) : int =
        (Array.distinctBy (Array.get foldOf) rows).Length

    let describe (index: int) : string =
        let label, rows = classes[index]
        $"Class {data.ClassName.Invoke(int label)} has {rows.Length} row(s), in {foldsOf rows} of the {count} folds"

    result {
        do!
            classes
            |> requireEach (fun (_, rows) -> foldsOf rows >= 2) "folds" (fun index ->
                $"{describe index}, so a training set would lack that class. Each class needs rows in at least 2 folds.")

        return!
            classes
            |> requireEach (fun (_, rows) -> not needsAll || foldsOf rows = count) "folds" (fun index ->
                $"{describe index}, but the AUC needs every class in every fold. Use fewer folds, or another metric.")
    }

/// The fold of each row, from 0 on; −1 for a row of weight zero, which is as good as dropped.
let assign (family: Family) (tuning: TuningSettings) (data: Data) : Result<int[], SlopeError> =
    let used = Data.usedRows (Data.weightsOf data)
    let foldOf = Array.create data.X.Rows -1
    let hasClasses = Families.hasClasses family

    result {
        do!
            match tuning.FoldOf with
            | Some labels when labels.Length <> foldOf.Length ->
                Error(InvalidArgument("folds", $"There are {foldOf.Length} rows, but {labels.Length} fold labels."))
            | Some labels ->
                let groups = used |> Array.groupBy (Array.get labels) |> Array.sortBy fst

                groups
                |> Array.iteri (fun fold (_, rows) -> rows |> Array.iter (fun row -> foldOf[row] <- fold))

                require
                    (groups.Length >= 2)
                    "folds"
                    "Cross-validation needs at least 2 folds, but all rows have the same fold label."
            | None ->
                require
                    (tuning.Folds >= 2 && tuning.Folds <= used.Length)
                    "folds"
                    $"The number of folds must be at least 2, and at most the number of rows, {used.Length}, but it is {tuning.Folds}."
                |> Result.map (fun () ->
                    deal tuning.Folds tuning.Seed (fun row -> if hasClasses then data.Y[row] else 0.0) used foldOf)

        let training =
            used.Length
            - (used |> Array.countBy (Array.get foldOf) |> Array.map snd |> Array.max)

        do! require (training >= 2) "folds" $"Each fold must leave at least 2 rows to fit, but one leaves {training}."

        do!
            if hasClasses then
                checkClasses (tuning.Metric = Some Metric.Auc) data used foldOf
            else
                Ok()

        return foldOf
    }

/// The mean of the folds' values by their shares of the weight, and its standard error.
let summarize (shares: float[]) (values: float[]) : struct (float * float) =
    let struct (mean, deviation) = Design.spreadOf shares values
    struct (mean, deviation / sqrt (float (values.Length - 1)))

/// The half-width of a 95% interval for a mean over folds, by Student's t.
let noise (folds: int) (standardError: float) : float =
    standardError
    * MathNet.Numerics.Distributions.StudentT.InvCDF(0.0, 1.0, float (folds - 1), 0.975)

/// Each fold's share of the rows' weight.
let shares (data: Data) (foldOf: int[]) : float[] =
    let totals = Array.zeroCreate<float>(Array.max foldOf + 1)

    Array.iter2
        (fun fold weight ->
            if fold >= 0 then
                totals[fold] <- totals[fold] + weight)
        foldOf
        (Data.weightsOf data)

    let total = Array.sum totals
    totals |> Array.map (fun weight -> weight / total)
