namespace Slope.Core.CrossValidation

open Slope.Core
open Slope.Core.Numerics

/// New rows with their responses, which score a model as a fold's held-out rows do. Only the data's responses, weights
/// and offsets are read. `linear` has the model's linear predictors of all rows, one output after another.
[<Sealed>]
type internal TestSet(family: Family, data: Data, linear: float[]) =
    /// The null model's intercept is sought within this distance of its value at the mean offset.
    [<Literal>]
    let InterceptRange = 40.0

    let distribution = family.Distribution
    let outputs = linear.Length / data.Y.Length
    let rows = Data.usedRows (Data.weightsOf data)
    let heldOut: IHeldOut = HeldOutRows(data, data.X.Store, family, outputs, rows)
    let predicted = Data.pickRows rows data linear

    /// One array for each output.
    let targets =
        distribution.Targets(outputs, data)
        |> Data.pickRows rows data
        |> Array.chunkBySize rows.Length

    let deviance (predictors: float[]) : float =
        heldOut.Score(Metric.Deviance, predictors)

    /// The deviance of the best constant prediction for these rows, beside any offsets.
    let nullDeviance () : float =
        let offsets = data.RowOffsets |> Option.map (Data.pickRows rows data)

        // A class that no row has would have a linear predictor of −∞.
        let intercepts =
            targets
            |> Array.map (fun own -> max -System.Double.MaxValue (distribution.Link(Vectors.dot heldOut.Weights own)))

        match offsets with
        | _ when distribution.Kind.IsTimes -> deviance (defaultArg offsets (Array.zeroCreate rows.Length))
        | None -> deviance (Array.collect (Array.create rows.Length) intercepts)
        | Some known ->
            let start = intercepts[0] - Vectors.dot heldOut.Weights known
            let grid = Minima.evenly 80 (start - InterceptRange) (start + InterceptRange)
            (Minima.over grid (fun intercept -> deviance (Array.map ((+) intercept) known))).Value

    let varies (values: float[]) : bool = Array.min values < Array.max values

    let hasTwoClasses =
        targets |> Array.exists (fun own -> Array.max own > 0.0 && Array.min own < 1.0)

    member _.Rows: int = rows.Length

    /// Fails if a response is outside the family's range. Unlike the rows of a fit, these may all have one value.
    static member Check(family: Family, data: Data) : Result<unit, SlopeError> =
        if family.Kind.IsTimes || (family.Kind.IsAmounts && Array.exists ((<>) 0.0) data.Y) then
            family.Distribution.Check data |> Result.map ignore
        else
            Ok()

    /// The score, if the metric suits the family and these rows define it.
    member _.Score(metric: Metric) : float option =
        if
            Result.isOk (Metrics.choose family (Some metric))
            && (metric <> Metric.Auc || hasTwoClasses)
        then
            Some(heldOut.Score(metric, predicted))
            |> Option.filter (System.Double.IsNaN >> not)
        else
            None

    /// 1 − deviance/null deviance, which is R² for least squares. The rows must have something to explain.
    member this.Explained: float option =
        let isExplainable = distribution.Kind.IsTimes || Array.exists varies targets

        this.Score Metric.Deviance
        |> Option.filter (fun _ -> isExplainable)
        |> Option.map (fun own -> 1.0 - own / nullDeviance ())
        |> Option.filter System.Double.IsFinite
