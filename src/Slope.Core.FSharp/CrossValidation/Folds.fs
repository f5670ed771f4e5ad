namespace Slope.Core.CrossValidation

open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Inputs
open Slope.Core.Scaling

/// Which rows each fold holds out, and which rows its fits may use.
[<NoComparison; NoEquality>]
type internal Folds =
    {
        /// The fold of each row, from 0; −1 for a row that is never held out.
        FoldOf: int[]
        /// The rows that each fold holds out.
        Rows: int[][]
        /// Each fold's share of the weight of all those rows.
        Shares: float[]
        /// Folds that were left out because they have no AUC or concordance.
        Unscored: int
    }

/// Assigns the rows to folds.
module internal Folds =
    /// Stratified folds: the rows are shuffled, sorted by class and dealt in turn, so each fold has its share of a class.
    /// Proportions between 0 and 1 count as one more class, and so do the events and the censored rows of each stratum.
    let private stratified (family: Family) (count: int) (seed: int) (data: Data) (used: int[]) : int[][] =
        let shuffled = Array.copy used
        (SeededRandom.stream seed 0).Shuffle shuffled

        let classOf (row: int) : float =
            match data.Events with
            | Some events -> if events[row] then 1.0 else 0.0
            | None when family.Kind.IsClasses -> floor data.Y[row] + ceil data.Y[row]
            | None -> 0.0

        let strata = (FollowUp.ofData data).Strata

        let sorted =
            shuffled |> Seq.sortBy (fun row -> classOf row, strata[row]) |> Array.ofSeq

        Array.init count (fun fold -> [| for turn in fold..count .. sorted.Length - 1 -> sorted[turn] |] |> Array.sort)

    /// Blocks of time with about equally many rows. Rows of one time stay together.
    let private timeBlocks (count: int) (times: float[]) (used: int[]) : int[][] =
        let sorted = used |> Array.map (Array.get times) |> Array.sort

        let ends =
            Array.init count (fun block -> sorted[int (int64 (block + 1) * int64 sorted.Length / int64 count) - 1])

        used
        |> Array.groupBy (fun row -> Array.findIndex (fun last -> times[row] <= last) ends)
        |> Array.sortBy fst
        |> Array.map snd

    /// Whether a row may be fitted when these are held out.
    let isTraining (data: Data) (heldOut: int[]) : int -> bool =
        match data.Times with
        | Some times ->
            let first = heldOut |> Array.map (Array.get times) |> Array.min
            fun row -> times[row] < first
        | None ->
            let isFitted = Array.create data.X.Rows true

            for row in heldOut do
                isFitted[row] <- false

            Array.get isFitted

    let ofRows (data: Data) (unscored: int) (rows: int[][]) : Folds =
        let foldOf = Array.create data.X.Rows -1
        rows |> Array.iteri (fun fold -> Array.iter (fun row -> foldOf[row] <- fold))
        let totals = rows |> Array.map (Array.sumBy (Array.get (Data.weightsOf data)))

        {
            FoldOf = foldOf
            Rows = rows
            Shares = Vectors.normalized totals
            Unscored = unscored
        }

    let private divide (spec: TuningSpec) (data: Data) (used: int[]) : Result<int[][], SlopeError> =
        match spec.FoldOf with
        | Some labels when labels.Length <> data.X.Rows ->
            invalid "folds" $"There are {data.X.Rows} rows, but {labels.Length} fold labels."
        | Some labels ->
            let groups = used |> Array.groupBy (Array.get labels) |> Array.sortBy fst

            require
                (groups.Length >= 2)
                "folds"
                "Cross-validation needs at least 2 folds, but all rows have the same fold label."
            |> Result.map (fun () -> Array.map snd groups)
        | None ->
            require
                (spec.Folds >= 2 && spec.Folds <= used.Length)
                "folds"
                $"The number of folds must be at least 2, and at most the number of rows, {used.Length}, but it is {spec.Folds}."
            |> Result.map (fun () ->
                match data.Times with
                // The first block has nothing before it, and is only ever fitted.
                | Some times -> timeBlocks (min used.Length (spec.Folds + 1)) times used
                | None -> stratified spec.Model.Family spec.Folds spec.Seed data used)

    /// Whether some rows have a score. An AUC needs two classes or proportions, and a concordance a comparable pair.
    let private canScore (metric: Metric option) (data: Data) (rows: int[]) : bool =
        match metric with
        | Some Metric.Auc -> rows |> Array.exists (fun row -> data.Y[row] <> round data.Y[rows[0]])
        | Some Metric.Concordance -> Concordance.isDefined (FollowUp.pick rows (FollowUp.ofData data))
        | _ -> true

    /// The folds that can be fitted and scored. A row of weight zero is in none.
    let create (spec: TuningSpec) (data: Data) : Result<Folds, SlopeError> =
        let used = Data.usedRows (Data.weightsOf data)

        let training (rows: int[]) : int =
            (Array.filter (isTraining data rows) used).Length

        result {
            let! all = divide spec data used
            let fitted = all |> Array.filter (fun rows -> training rows >= 2)

            do!
                if data.Times.IsSome then
                    require
                        (fitted.Length >= 2)
                        "order"
                        $"Tuning in order needs 2 folds that each come after at least 2 rows, but there are {fitted.Length}. Rows of the same time cannot predict each other."
                else
                    all
                    |> requireEach (fun rows -> training rows >= 2) "folds" (fun fold ->
                        $"Each fold must leave at least 2 rows to fit, but one leaves {training all[fold]}.")

            let scored = Array.filter (canScore spec.Metric data) fitted

            let need =
                if data.Events.IsSome then
                    "The concordance needs an event and a later row"
                else
                    "The AUC needs two classes"

            do!
                require
                    (scored.Length >= 2)
                    "folds"
                    $"{need} in each of at least 2 folds, but only {scored.Length} of the {fitted.Length} folds have them. Use fewer folds, or another metric."

            return ofRows data (fitted.Length - scored.Length) scored
        }

    /// The same folds, with one row never held out. None if fewer than two folds could then be scored.
    let neverHolding (metric: Metric) (row: int) (data: Data) (folds: Folds) : Folds option =
        let rows =
            folds.Rows
            |> Array.map (Array.filter ((<>) row))
            |> Array.filter (fun rows -> rows.Length > 0 && canScore (Some metric) data rows)

        if rows.Length >= 2 then
            Some(ofRows data folds.Unscored rows)
        else
            None

    /// The mean of the folds' values by their shares of the weight, and its standard error.
    let summarize (shares: float[]) (values: float[]) : struct (float * float) =
        let struct (mean, deviation) = DesignMatrix.meanAndDeviationOf shares values
        struct (mean, deviation / sqrt (float (max 1 (values.Length - 1))))

    /// The half-width of a 95% interval for a mean over folds, by Student's t.
    let marginOfError (folds: int) (standardError: float) : float =
        standardError
        * MathNet.Numerics.Distributions.StudentT.InvCDF(0.0, 1.0, float (folds - 1), 0.975)
