/// Compares z-scores with a panel, in windows of neighbouring columns. Apart from their effects, the z-scores are normal
/// with the study's correlations, for which (1 − s)·R + s·I stands in (Zou, Carbonetto, Wang and Stephens, 2022).
module internal Slope.Core.Panels.Consistency

open MathNet.Numerics.Statistics
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling
open Slope.Core.Losses

[<Literal>]
let private WindowSize = 128

/// The shrinkage is the median of its estimates in this many windows.
[<Literal>]
let private SampledWindows = 48

/// The shrinkage is sought from 1 down, in this many steps, to 1/m: a correlation of 1 in the panel's m rows may be that
/// much less in the study.
[<Literal>]
let private Steps = 20

/// A z-score is judged only if the others in its window determine at least this share of its variance.
[<Literal>]
let private LeastDetermined = 0.5

/// The likeliest shrinkage describes the typical column. A few that the panel shows as copies differ in the study by more than
/// that, through haplotypes that the panel lacks. So z-scores are judged at no less than this.
[<Literal>]
let LeastJudgedShrinkage = 0.1

/// The chance that some z-score disagrees by noise alone.
[<Literal>]
let private FalseAlarm = 0.01

let private windowsOf (blocks: int[][]) : int[][] =
    blocks
    |> Array.collect (fun slots -> Array.splitInto ((slots.Length + WindowSize - 1) / WindowSize) slots)

/// Makes the factor of a window's correlations at any shrinkage.
let private factorOf (control: Control) (design: DesignMatrix) (slots: int[]) : float -> Cholesky =
    let gram =
        Gram.compute control.Cancellation (DesignMatrix.restrictedTo slots { design with Threads = 1 })

    fun shrinkage ->
        Vectors.factorize slots.Length (fun k -> gram[k][0..k] |> Array.map ((*) (1.0 - shrinkage))) (fun _ ->
            shrinkage)

/// A window's z-scores over the deviation of their noise, to which the panel's error adds z²/m for the largest z.
let private scaled (design: DesignMatrix) (zScores: float[]) (slots: int[]) : float[] =
    let own = Array.map (Array.get zScores) slots

    let deviation =
        sqrt (1.0 + Array.max (Vectors.times own own) / float design.Store.Rows)

    own |> Array.map (fun z -> z / deviation)

/// s, by maximum likelihood.
let shrinkage (control: Control) (design: DesignMatrix) (zScores: float[]) (blocks: int[][]) : float =
    let grid = Minima.evenly Steps -(log (float design.Store.Rows)) 0.0 |> Array.map exp

    let best (slots: int[]) : float =
        let factorAt, z = factorOf control design slots, scaled design zScores slots

        grid
        |> Array.minBy (fun shrinkage ->
            let factor = factorAt shrinkage
            Vectors.logDeterminant factor + Vectors.dot z (factor.Solve z))

    (windowsOf blocks
     |> Array.splitInto SampledWindows
     |> Workers.map control (Array.head >> best))
        .Median()

/// The slots whose z-scores the others contradict. With P the inverse correlation matrix, a z-score departs from what the
/// others predict by t = (Pz)ⱼ/√Pⱼⱼ standard errors. An effect of its own adds up to zⱼ/√Pⱼⱼ to that, so only what is beyond
/// that counts. The worst is taken out first, because it makes its neighbours look wrong too.
let disagreeing
    (control: Control)
    (design: DesignMatrix)
    (zScores: float[])
    (shrinkage: float)
    (blocks: int[][])
    : int[] =
    let threshold =
        StandardNormal.tailQuantile (0.5 * FalseAlarm / float design.PenalizedSlots)

    let inWindow (slots: int[]) : int[] =
        let factor, z = factorOf control design slots shrinkage, scaled design zScores slots

        let places = Array.init slots.Length id

        let precision =
            places
            |> Array.map (fun place ->
                factor.Solve(places |> Array.map (fun other -> if other = place then 1.0 else 0.0)))

        let excess (place: int) : float =
            let diagonal = precision[place][place]

            if diagonal * (1.0 - LeastDetermined) >= 1.0 then
                (abs (Vectors.dot precision[place] z) - abs z[place]) / sqrt diagonal
            else
                0.0

        // Sweeping a place out of P leaves the inverse of the others' correlations, and zeros in its own row.
        let takeWorst (found: int list) : int list option =
            let worst = Array.maxBy excess places
            let pivot = Array.copy precision[worst]

            if excess worst > threshold then
                precision
                |> Array.iter (fun row -> Vectors.add (-row[worst] / pivot[worst]) pivot row)

                Some(slots[worst] :: found)
            else
                None

        Array.ofList (iterate slots.Length takeWorst [])

    windowsOf blocks |> Workers.map control inWindow |> Array.concat |> Array.sort
