/// The regularization path: fits at a falling sequence of penalties, each started from the last solution. A path is
/// lazy, so its caller decides where it ends, and nothing beyond that is fitted.
[<RequireQualifiedAccess>]
module internal Slope.Core.Fitting.Path

open System.Collections.Generic
open System.Threading
open Slope.Core
open Slope.Core.Problems

/// Each problem holds a Cholesky factor while it is on its path. So only this many problems move in step. If there are
/// more, each fits a batch of penalties, and then frees its factor.
[<Literal>]
let private MostInStep = 20

[<Literal>]
let private Batch = 12

/// λ_max: the smallest strength of a shape that selects no feature, or 0 if no strength selects any.
let largestLambda (shape: Shape) (problem: Problem) : Result<float, SlopeError> =
    Problem.regularizer problem shape |> Result.map (Problem.lambdaMax problem)

/// Strengths from λ_max, or from 1 if that is 0, each `ratio` times the last.
let geometricGrid (ratio: float) (count: int) (shape: Shape) (problem: Problem) : Result<float[], SlopeError> =
    largestLambda shape problem
    |> Result.map (fun largest ->
        Array.init count (fun step -> (if largest > 0.0 then largest else 1.0) * ratio ** float step))

/// A user's strengths, from the largest down.
let listedGrid (lambdas: float list) : Result<float[], SlopeError> =
    let values = lambdas |> List.distinct |> List.sortDescending |> Array.ofList

    values
    |> requireEach (fun value -> value > 0.0 && value < infinity) "lambda" (fun index ->
        $"The strengths of a path or a grid must be positive and finite, but one is {show values[index]}.")
    |> Result.map (fun () -> values)

/// A penalty's shape and ridge at each of some strengths.
let penalties (penalty: Penalty) (lambdas: float[]) : Penalty[] =
    lambdas |> Array.map (fun lambda -> Penalty.withLambda lambda penalty)

/// The penalties that each of this many problems fits before the others take their turn.
let batchSize (problems: int) : int =
    if problems <= MostInStep then 1 else Batch

/// The solutions at penalties of one shape, for one of some problems that move in step. Their number decides when the
/// factor is freed, and so the last bits. Nothing else about the other problems counts.
let followAmong
    (problems: int)
    (cancellation: CancellationToken)
    (tolerance: float)
    (penalties: Penalty[])
    (problem: Problem)
    : Result<Solution seq, SlopeError> =
    Problem.regularizer problem penalties[0].Shape
    |> Result.map (fun regularizer ->
        seq {
            let fitter = Fitter(problem, regularizer, cancellation)

            try
                for count in 1 .. penalties.Length do
                    let solution = fitter.Solve(penalties[count - 1], tolerance)

                    if problems > MostInStep && count % Batch = 0 then
                        fitter.Release()

                    yield solution
            finally
                fitter.Release()
        })

/// Reads lazy paths of one length together, on the control's threads.
let inStep (control: Control) (paths: 'T seq[]) : 'T[] seq =
    let readBatch (cursor: IEnumerator<'T>) : 'T[] =
        [|
            for _ in 1 .. batchSize paths.Length do
                if cursor.MoveNext() then
                    cursor.Current
        |]

    seq {
        let cursors = paths |> Array.map _.GetEnumerator()

        try
            yield!
                Seq.initInfinite (fun _ -> Workers.map (Workers.quiet control) readBatch cursors |> Array.transpose)
                |> Seq.takeWhile (Array.isEmpty >> not)
                |> Seq.concat
        finally
            cursors |> Array.iter _.Dispose()
    }

/// For each of some penalties of one shape, what `observe` makes of every problem's index and solution. The problems share
/// the control's threads, and `observe` runs on them too.
let followEach
    (control: Control)
    (tolerance: float)
    (observe: int -> Solution -> 'T)
    (penalties: Penalty[])
    (problems: Problem[])
    : Result<'T[] seq, SlopeError> =
    problems
    |> Array.map (followAmong problems.Length control.Cancellation tolerance penalties)
    |> allOk
    |> Result.map (Array.mapi (observe >> Seq.map) >> inStep control)

/// The path of one problem, at its own tolerance.
let follow (control: Control) (penalties: Penalty[]) (problem: Problem) : Result<Solution seq, SlopeError> =
    followEach control problem.Settings.Tolerance (fun _ -> id) penalties [| problem |]
    |> Result.map (Seq.map Array.exactlyOne)

/// Reads a path up to and including the first point at which the stopping rule holds of the points so far.
let until (stops: IReadOnlyList<'Point> -> bool) (path: 'Point seq) : 'Point[] =
    use cursor = path.GetEnumerator()
    let points = ResizeArray()

    while (points.Count = 0 || not (stops points)) && cursor.MoveNext() do
        points.Add cursor.Current

    points.ToArray()

/// The same for a path's models. It also ends where a relaxed fit ceases to exist, which at the start is an error.
let modelsUntil (stops: IReadOnlyList<Fit> -> bool) (path: Solution seq) : Result<Fit[], SlopeError> =
    let fits = ResizeArray()

    let ends (models: IReadOnlyList<Result<Fit, SlopeError>>) : bool =
        match models[models.Count - 1] with
        | Ok fit ->
            fits.Add fit
            stops fits
        | Error _ -> true

    (path |> Seq.map _.Model.Value |> until ends)[0]
    |> Result.map (fun _ -> fits.ToArray())
