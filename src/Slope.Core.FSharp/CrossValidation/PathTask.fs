namespace Slope.Core.CrossValidation

open Slope.Core
open Slope.Core.Checkpoints

/// One path to score. It depends on no other, so it can be saved, or run on another machine.
[<NoComparison; NoEquality>]
type internal PathTask =
    {
        /// The index of its checkpoint. Those of its single folds follow.
        Index: int
        Plan: Plan
        Penalties: Penalty[]
        Stops: Stopping.StoppingRule
    }

    member this.Shape: Shape = this.Penalties[0].Shape

/// What has one checkpoint: a path in all folds, or in one.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal PathPiece =
    | Whole of PathTask
    | Fold of PathTask * fold: int

module internal PathTask =
    let foldIndex (task: PathTask) (fold: int) : int = task.Index + 1 + fold

    /// The saved path if there is one. Otherwise it is scored from any saved folds and from new fits, and then saved.
    let run (store: IStore option) (control: Control) (task: PathTask) : Result<ScoredPath, SlopeError> =
        let codec = Checkpoint.ofPath task.Plan task.Shape

        let saved (fold: int) : FoldPoint[] =
            store
            |> Option.bind (fun store ->
                Codec.load (Checkpoint.ofFold task.Plan task.Shape) store (foldIndex task fold))
            |> Option.defaultValue [||]

        match store |> Option.bind (fun store -> Codec.load codec store task.Index) with
        | Some path -> Ok path
        | None ->
            result {
                let! path = ScoredPath.follow task.Plan control saved task.Stops task.Penalties
                store |> Option.iter (fun store -> Codec.save codec store task.Index path)
                return path
            }

module internal PathPiece =
    /// The checkpoints of which any one makes the piece needless.
    let private indices (piece: PathPiece) : int list =
        match piece with
        | PathPiece.Whole task -> [ task.Index ]
        | PathPiece.Fold(task, fold) -> [ task.Index; PathTask.foldIndex task fold ]

    let exists (store: IStore) (piece: PathPiece) : bool = List.exists store.Has (indices piece)

    /// Whether it exists and is undamaged, which takes reading it.
    let isSaved (store: IStore) (piece: PathPiece) : bool =
        indices piece |> List.exists (store.Read >> Array.isEmpty >> not)

    let save (store: IStore) (control: Control) (piece: PathPiece) : Result<unit, SlopeError> =
        match piece with
        | PathPiece.Whole task -> PathTask.run (Some store) control task |> Result.map ignore
        | PathPiece.Fold(task, fold) ->
            FoldPath.alone task.Plan control.Cancellation task.Stops task.Penalties fold
            |> Result.map (Codec.save (Checkpoint.ofFold task.Plan task.Shape) store (PathTask.foldIndex task fold))
