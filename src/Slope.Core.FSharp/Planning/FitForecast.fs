/// Corrects the theory's learning curve for real columns.
///
/// On correlated columns, M is still a function of v = (σ² + M)/N alone, but another one (Celentano, Montanari and Wei,
/// 2023). Less noise lowers v just as more rows do. So fits to the rows at hand, with ever less noise, measure that
/// function where a larger study would need it. All variances here are relative to that of the signal Xβ.
module internal Slope.Core.Planning.FitForecast

open System
open System.Collections.Generic
open MathNet.Numerics.Statistics
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling
open Slope.Core.Problems
open Slope.Core.Fitting
open Slope.Core.Theory

/// The noise of the simulated responses, over the signal's own. The last is close to no noise.
let private noiseLevels: float[] = [| 6.0; 1.0; 0.2; 0.025 |]

/// The index of the signal's own noise among those.
[<Literal>]
let private OwnLevel = 1

[<Literal>]
let private Folds = 5

/// The simulated responses of each fold at each level of noise.
[<Literal>]
let private Repeats = 2

/// A path ends once a step in λ lowers the held-out error by less than this share of σ² + M.
[<Literal>]
let private LeastGain = 0.003

[<Literal>]
let private GridRatio = 0.75

[<Literal>]
let private MostPoints = 40

/// A relative gap that is far below the error between runs.
[<Literal>]
let private Tolerance = 1e-3

/// The standard deviation of the log of the rows, for what the curve leaves out: tuning tries more than the lasso, and
/// real rows are not normal.
[<Literal>]
let private ModelError = 0.2

/// Bounds on the log of the correction. It is undetermined where a fit explains next to nothing.
let private logCorrections: float * float = log 0.01, log 5.0

/// One fit to a planted signal, on the rows that it did not see.
[<NoComparison; NoEquality>]
type HeldOutFit =
    {
        /// The mean squares of the signal, and of the fit's error.
        Signal: float
        Error: float
        /// The theory's M for that signal.
        Theory: float -> float
    }

/// The fits at one level of noise, at the λ that is best for them together.
[<NoComparison; NoEquality>]
type NoiseLevel =
    {
        Noise: float
        Rows: float
        Fits: HeldOutFit[]
    }

/// Xβ beyond the kept columns, scaled to a variance of 1. A column that is constant in these rows adds nothing.
let private signalOn (design: DesignMatrix) (kept: KeptBasis) (slots: int[]) (draw: SignalDraw) : float[] =
    let present, effects =
        Array.zip (Array.map (Array.get slots) draw.Features) draw.Effects
        |> Array.filter (fun (slot, _) -> slot >= 0)
        |> Array.unzip

    let values =
        DesignMatrix.product design present effects
        |> KeptBasis.residual design.Weights kept.Vectors

    let deviation = sqrt (KeptBasis.meanSquare design.Weights values)

    values
    |> Array.map (fun value -> if deviation > 0.0 then value / deviation else 0.0)

/// The mean square of some values in some rows.
let private meanSquareIn (rows: int[]) (values: float[]) : float =
    rows |> Array.averageBy (fun row -> values[row] * values[row])

/// Cross-validates the lasso on signals that are planted in the real rows, at each level of noise.
let simulate
    (control: Control)
    (seed: int)
    (settings: FitSettings)
    (data: Data)
    (design: DesignMatrix)
    (kept: KeptBasis)
    (draws: SignalDraw[])
    : Result<NoiseLevel[], SlopeError> =
    let rows = design.Store.Rows
    let slots = DesignMatrix.penalizedSlotsOf design

    let folds =
        Array.init rows (fun row -> row % Folds)
        |> Array.randomShuffleWith (SeededRandom.stream seed 0)

    let heldOut =
        Array.init Folds (fun fold -> Array.init rows id |> Array.filter (fun row -> folds[row] = fold))

    let problemsOf =
        Workers.init (Workers.quiet control) Folds (fun fold ->
            let training = Data.part 1 (fun row -> folds[row] <> fold) data
            RowProblem.forResponses training (DesignMatrix.create settings false training))

    let ownNoise = (Seq.map LearningCurve.noiseOf draws).Median()

    let atLevel (level: int) : Result<NoiseLevel, SlopeError> =
        let noise, random =
            ownNoise * noiseLevels[level], SeededRandom.stream seed (1 + level)

        let planted = Array.randomChoicesWith random (Folds * Repeats) draws
        let signals = Array.map (signalOn design kept slots) planted
        let squares = signals |> Array.mapi (fun run -> meanSquareIn heldOut[run % Folds])

        let problemOf (run: int) (signal: float[]) : Result<Problem, SlopeError> =
            signal
            |> Array.map (fun value -> value + sqrt noise * Variates.normal random)
            |> problemsOf[run % Folds] control.Cancellation
            |> Result.map _.Problem

        let error (run: int) (solution: Solution) : float =
            Vectors.plus -1.0 signals[run] (Fit.linear design.Store id None solution.Penalized)
            |> meanSquareIn heldOut[run % Folds]

        // The first steps select little, and so gain little, however much is to come.
        let hasLevelled (errors: IReadOnlyList<float[]>) : bool =
            let total (back: int) : float =
                noise + Array.average errors[errors.Count - back]

            errors.Count > 4 && total 1 > (1.0 - LeastGain) * total 2

        result {
            let! problems = Array.mapi problemOf signals |> allOk

            let! grids =
                problems
                |> Array.map (Path.geometricGrid GridRatio MostPoints Shape.Lasso)
                |> allOk

            let lambdas = (Array.sortBy Array.head grids)[grids.Length / 2]
            let penalties = Path.penalties (Penalty.unchecked 1.0 Shape.Lasso) lambdas
            let! path = Path.followEach control Tolerance error penalties problems
            let errors = Path.until hasLevelled path |> Array.minBy Array.sum
            control.Progress(float (level + 1) / float noiseLevels.Length)

            return
                {
                    Noise = noise
                    Rows = float rows * (1.0 - 1.0 / float Folds)
                    Fits =
                        Array.init planted.Length (fun run ->
                            {
                                Signal = squares[run]
                                Error = errors[run]
                                Theory = LearningCurve.independentError design.PenalizedSlots planted[run]
                            })
                }
        }

    Seq.init noiseLevels.Length atLevel |> allOk

/// A level's log v, and the log of the factor c at which the theory's M(c·v) is the error that was measured. The fits get
/// the random weights of the Bayesian bootstrap, so that c carries the error of the simulation.
let private correction (random: Random) (level: NoiseLevel) : float * float =
    let weighted = level.Fits |> Array.map (fun fit -> Variates.exponential random, fit)

    let total (measure: HeldOutFit -> float) : float =
        weighted |> Array.sumBy (fun (weight, fit) -> weight * measure fit)

    let error = total _.Error

    let logVariance =
        log ((level.Noise + error / max error (total _.Signal)) / level.Rows)

    let surplus (logFactor: float) : float =
        total (fun fit -> fit.Signal * fit.Theory(logFactor + logVariance)) - error

    let least, most = logCorrections

    logVariance,
    Roots.ofIncreasing 1e-3 surplus (least, most) 0.0 0.5
    |> Option.defaultValue (if surplus least > 0.0 then least else most)

/// One possible learning curve of a signal: M as a function of the rows of the study. The error of a fit is a sum over
/// k effects, so it varies between studies as it would if their rows varied by a share of 1/√k.
let curve (random: Random) (levels: NoiseLevel[]) (theory: float -> float) (draw: SignalDraw) : float -> float =
    let corrections = Array.map (correction random) levels

    let own, measured =
        fst corrections[OwnLevel], corrections |> Array.sortBy fst |> Array.unzip ||> LearningCurve.interpolate

    let decay = LearningCurve.MostDecay * random.NextDouble()

    let scale =
        exp (
            Variates.normal random
            * sqrt (pown ModelError 2 + 1.0 / float draw.Effects.Length)
        )

    // A factor above 1 comes from columns that are too rare in the rows at hand. More rows mend that, and less noise does not.
    let logFactor (logVariance: float) : float =
        match measured logVariance with
        | loss when loss > 0.0 -> loss * exp (decay * min 0.0 (logVariance - own))
        | gain -> gain

    (*) scale
    >> LearningCurve.overRows (LearningCurve.noiseOf draw) (fun logVariance ->
        theory (logVariance + logFactor logVariance))

/// The standard error of a share explained that is measured on some new rows. The noise gives it the variance
/// 4R²(1 − R²)²/rows. The columns add more where they are skewed, as the spread between the simulated fits shows.
let measurementError (levels: NoiseLevel[]) : float -> float -> float =
    let own = levels[OwnLevel]

    let unexplained =
        own.Fits
        |> Seq.map (fun fit -> (own.Noise + fit.Error) / (own.Noise + fit.Signal))

    let ofColumns = unexplained.Variance() * own.Rows / float (Folds - 1)
    fun explained rows -> sqrt ((4.0 * explained * pown (1.0 - explained) 2 + ofColumns) / rows)
