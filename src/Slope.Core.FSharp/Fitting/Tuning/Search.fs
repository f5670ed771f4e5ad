/// Sweeps all shapes. Following each until it is spent is dear on large problems, where most of the work would go into
/// fits of noise. There only the lasso goes all the way, as a scout: it charges large coefficients least, so it is the
/// first to find features that help only together. The others are left once they overfit, unless its score recovers.
module internal Slope.Core.Search

/// Least squares without groups is searched thoroughly up to this many multiply-adds for a Gram matrix.
[<Literal>]
let private SmallWork = 1.5e7

/// The variables of all folds of the shapes that run at once. Each takes about 50 bytes.
[<Literal>]
let private VariablesAtOnce = 4_000_000

/// The share of the progress that the first sweeps stand for.
[<Literal>]
let private SweepShare = 0.9

/// Whether every shape can go all the way at little cost.
let isSmall (plan: Plan) : bool =
    let rows = float (Data.usedRows plan.Whole.Design.Weights).Length
    let variables = float plan.Whole.Variables.Length

    plan.Whole.Settings.Family = Family.Gaussian
    && plan.Whole.Settings.Groups.IsNone
    && rows * variables * min rows variables <= SmallWork

/// Many shapes share the threads between them; one or two, or very wide ones, share them between their folds.
let private each
    (plan: Plan)
    (control: Control)
    (shapes: Shape[])
    (sweep: Control -> Shape -> Result<Sweep.Outcome, SlopeError>)
    : Result<Sweep.Outcome[], SlopeError> =
    let threads = Workers.threads control

    let affordable =
        VariablesAtOnce / plan.Training.Length / max 1 plan.Whole.Variables.Length

    let across =
        if shapes.Length <= 2 then
            1
        else
            max 1 (List.min [ threads; shapes.Length; affordable ])

    let inner =
        { Workers.part control with
            Threads = threads / across
        }

    Workers.init { control with Threads = across } shapes.Length (fun index -> sweep inner shapes[index])
    |> allOk

/// The null model's sweep, of one strength.
let nullModel (plan: Plan) (control: Control) : Result<Sweep.Outcome, SlopeError> =
    Grid.ladder plan Shape.Lasso
    |> Result.bind (Array.take 1 >> Sweep.run plan control (fun _ -> true) Shape.Lasso)

/// The sweeps of the lasso and then of the other shapes, over the listed strengths or else the default ones.
let run
    (plan: Plan)
    (control: Control)
    (isThorough: bool)
    (lambdas: float list)
    (others: Shape list)
    : Result<Sweep.Outcome[], SlopeError> =
    let evenness = Stopping.evenness plan.Whole

    let sweep (mayLeave: bool) (control: Control) (shape: Shape) : Result<Sweep.Outcome, SlopeError> =
        let isDone (steps: ResizeArray<Candidate>) : bool =
            Stopping.isSpent plan isThorough evenness steps
            || (mayLeave && shape <> Shape.Lasso && Stopping.isOverfit plan.Metric steps)

        if lambdas.IsEmpty then
            Grid.ladder plan shape |> Result.bind (Sweep.run plan control isDone shape)
        else
            Strengths.given lambdas
            |> Result.bind (Sweep.run plan control (fun _ -> false) shape)

    let reporting (from: float) (share: float) : Control =
        { control with
            Progress = fun finished -> control.Progress(from + share * finished)
        }

    // The lasso comes first, because it goes furthest.
    each plan (reporting 0.0 SweepShare) (Array.ofList (Shape.Lasso :: others)) (sweep (not isThorough))
    |> Result.bind (fun first ->
        if
            not isThorough
            && lambdas.IsEmpty
            && Stopping.recovers plan.Metric first[0].Candidates
        then
            each plan (reporting SweepShare (0.5 * (1.0 - SweepShare))) (Array.ofList others) (sweep false)
            |> Result.map (Array.append [| first[0] |])
        else
            Ok first)
