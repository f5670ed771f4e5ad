/// Sweeps all shapes. Following each until it is spent is dear, because most of the work would go into fits of noise.
/// So only the lasso goes all the way: it charges large coefficients least, and is the first to find features that help
/// only together. The others are left once they overfit, unless its score recovers.
module internal Slope.Core.CrossValidation.Search

open Slope.Core
open Slope.Core.Penalties
open Slope.Core.Problems
open Slope.Core.Fitting

/// How far the shapes are followed.
[<RequireQualifiedAccess>]
type Depth =
    /// Each until it is spent.
    | Thorough
    /// The lasso until it is spent, and the others until they overfit.
    | Usual
    /// Each until all folds agree that it overfits. The scout goes on in the lasso's place.
    | Brisk

/// The multiply-adds of a Gram matrix up to which least squares without groups is searched thoroughly, and from which
/// any search is brisk.
[<Literal>]
let private SmallWork = 1.5e7

[<Literal>]
let private LargeWork = 2e9

/// The variables of all folds of the shapes that run at once. Each takes about 50 bytes.
[<Literal>]
let private VariablesAtOnce = 4_000_000

/// The share of the progress that the first sweeps stand for.
[<Literal>]
let private SweepShare = 0.9

let depthOf (plan: Plan) : Depth =
    let rows = float (Data.usedRows plan.Whole.Design.Weights).Length
    let variables = float plan.Whole.Problem.Variables.Length
    let work = rows * variables * min rows variables
    let settings = plan.Whole.Problem.Settings

    if work >= LargeWork then
        Depth.Brisk
    elif work <= SmallWork && settings.Family.Kind.IsNumbers && settings.Groups.IsNone then
        Depth.Thorough
    else
        Depth.Usual

/// One shape's sweep, or the scout's. It depends on no other, so it can be saved, or run on another machine.
[<NoComparison; NoEquality>]
type Part =
    {
        /// Its place among the parts that this search can have.
        Index: int
        Form: Penalty
        Run: Control -> Result<Sweep.Scores, SlopeError>
    }

/// Many parts share the threads between them; one or two, or very wide ones, share them between their folds.
let runAll
    (plan: Plan)
    (control: Control)
    (cells: SweepCells.IStore option)
    (parts: Part[])
    : Result<Sweep.Scores[], SlopeError> =
    let threads = Workers.threads control

    let affordable =
        VariablesAtOnce
        / plan.Training.Length
        / max 1 plan.Whole.Problem.Variables.Length

    let across =
        if parts.Length <= 2 then
            1
        else
            max 1 (List.min [ threads; parts.Length; affordable ])

    let inner =
        { Workers.part control with
            Threads = threads / across
        }

    Workers.init { control with Threads = across } parts.Length (fun index ->
        let part = parts[index]
        SweepCells.through cells plan part.Index part.Form.Shape (fun () -> part.Run inner))
    |> allOk

/// The null model's sweep, of one strength.
let nullModel (plan: Plan) (control: Control) : Result<Sweep.Scores, SlopeError> =
    Grid.ladder plan Grid.lasso
    |> Result.bind (Array.take 1 >> Sweep.run plan control (fun _ -> true))

let private seemsOverfit (plan: Plan) (depth: Depth) (shape: Shape) : ResizeArray<Candidate> -> bool =
    let top =
        match Problem.regularizer plan.Whole.Problem shape |> Result.map _.Weights with
        | Ok(Two levels) when levels.Low < levels.High -> levels.Top
        | _ -> 0

    fun steps ->
        Stopping.isOverfit plan.Metric steps
        || (depth = Depth.Brisk && Stopping.isClearlyOverfit plan.Metric top steps)

let private isDone
    (plan: Plan)
    (depth: Depth)
    (evenness: float)
    (mayLeave: bool)
    (shape: Shape)
    : ResizeArray<Candidate> -> bool =
    let isOverfit = seemsOverfit plan depth shape

    fun steps ->
        Stopping.isSpent plan (depth = Depth.Thorough) evenness steps
        || (mayLeave && isOverfit steps)

/// A sweep over the default strengths, until it is spent or may be left.
let private downLadder
    (plan: Plan)
    (depth: Depth)
    (evenness: float)
    (mayLeave: bool)
    (form: Penalty)
    (control: Control)
    : Result<Sweep.Scores, SlopeError> =
    Grid.ladder plan form
    |> Result.bind (Sweep.run plan control (isDone plan depth evenness mayLeave form.Shape))

/// The parts that every search has: the lasso, the other forms, any ridge alone, and then any scout. They sweep the
/// listed strengths, or else the default ones.
let firstParts (plan: Plan) (depth: Depth) (layout: Grid.Layout) : Part[] =
    let evenness = Stopping.evenness plan.Whole

    let sweep (form: Penalty) : Control -> Result<Sweep.Scores, SlopeError> =
        if layout.Lambdas.IsEmpty then
            downLadder plan depth evenness (depth = Depth.Brisk || (depth = Depth.Usual && form <> Grid.lasso)) form
        else
            fun control ->
                Path.listedGrid layout.Lambdas
                |> Result.map (Array.map (fun strength -> { form with lambda = strength }))
                |> Result.bind (Sweep.run plan control (fun _ -> false))

    let ridgeIsDone =
        if layout.AreRidgesListed then
            fun _ -> false
        else
            isDone plan depth evenness (depth <> Depth.Thorough) Shape.Lasso

    [|
        for form in Grid.lasso :: layout.Forms do
            form, sweep form
        if layout.Ridges.Length > 0 then
            layout.Ridges[0], (fun control -> Sweep.run plan control ridgeIsDone layout.Ridges)
        if depth = Depth.Brisk && layout.Lambdas.IsEmpty then
            Grid.lasso, (fun control -> Scout.run plan control evenness)
    |]
    |> Array.mapi (fun index (form, run) ->
        {
            Index = index
            Form = form
            Run = run
        })

/// Whether the scout's score came down again beyond the lasso's last strength.
let private scoutRecovers (lasso: Sweep.Scores) (scout: Sweep.Scores) : bool =
    let last = (Array.last lasso.Candidates).Score.Penalty.Lambda

    scout.Candidates
    |> Array.tryFindIndexBack (fun step -> step.Score.Penalty.Lambda >= last)
    |> Option.exists (fun first -> Stopping.recoversAfter first scout.Candidates)

/// The sweeps of the lasso and then of the other shapes.
let run
    (plan: Plan)
    (control: Control)
    (cells: SweepCells.IStore option)
    (depth: Depth)
    (layout: Grid.Layout)
    : Result<Sweep.Scores[], SlopeError> =
    let parts = firstParts plan depth layout
    let shapes = parts[.. layout.Forms.Length + min 1 layout.Ridges.Length]

    let again (from: float) (until: float) (chosen: Part[]) : Result<Sweep.Scores[], SlopeError> =
        let evenness = Stopping.evenness plan.Whole

        chosen
        |> Array.map (fun part ->
            { part with
                Index = parts.Length + part.Index
                Run =
                    if part.Form.Lambda > 0.0 then
                        downLadder plan depth evenness false part.Form
                    else
                        fun control ->
                            Sweep.run plan control (isDone plan depth evenness false Shape.Lasso) layout.Ridges
            })
        |> runAll plan (Workers.during from until control) cells

    // The longest part starts first: the scout, or else the lasso.
    let scouts = parts[shapes.Length ..]
    let half = 0.5 * (1.0 + SweepShare)

    result {
        let! first =
            runAll plan (Workers.during 0.0 SweepShare control) cells (Array.append scouts shapes)

        let swept = first[scouts.Length ..]

        let! lasso =
            if scouts.Length > 0 && scoutRecovers swept[0] first[0] then
                again SweepShare half shapes[..0] |> Result.map Array.head
            else
                Ok swept[0]

        let! rest =
            if
                depth <> Depth.Thorough
                && layout.Lambdas.IsEmpty
                && Stopping.recovers (seemsOverfit plan depth Shape.Lasso) lasso.Candidates
            then
                again half (0.5 * (1.0 + half)) shapes[1..]
            else
                Ok swept[1..]

        return Array.append [| lasso |] rest
    }
