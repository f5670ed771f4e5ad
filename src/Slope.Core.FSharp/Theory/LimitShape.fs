namespace Slope.Core.Theory

open Slope.Core
open Slope.Core.Penalties

/// A shape as p grows: the distribution of its weights.
[<RequireQualifiedAccess>]
type internal LimitShape =
    /// A weight on the share `split` of the coefficients, and a lower one on the rest. It has closed forms.
    | Two of high: float * low: float * split: float
    /// Any other shape.
    | Many of steps: QuantileGrid.StepFunction

[<RequireQualifiedAccess>]
module internal LimitShape =
    /// If the setting has no p, a shape that converges as p grows is evaluated at this one.
    [<Literal>]
    let private LimitFeatures = 100_000

    /// The weights take memory in proportion to p.
    [<Literal>]
    let private MaxFeatures = 10_000_000

    let private needsFeatures (what: string) : Result<'T, SlopeError> =
        invalid "features" $"{what} depends on the number of features, so the setting needs its rows and features."

    let private shareOf (setting: Setting) (split: Split) : Result<float, SlopeError> =
        match split, setting.Features with
        | Split.Fraction share, _ -> Ok share
        | Split.Top top, Some features -> Ok(min 1.0 (float top / float features))
        | Split.Top _, None -> needsFeatures "The share that a top covers"

    let private ofLevels (levels: (float * float)[]) : LimitShape =
        let steps = QuantileGrid.stepFunction levels
        let high, low = steps.Weights[0], Array.last steps.Weights

        match Array.findIndex (fun weight -> weight = low) steps.Weights with
        | 0 -> LimitShape.Two(high, low, 1.0)
        | top when steps.Weights[top - 1] = high -> LimitShape.Two(high, low, steps.Starts[top])
        | _ -> LimitShape.Many steps

    let private atSize (setting: Setting) (features: int) (shape: Shape) : Result<LimitShape, SlopeError> =
        result {
            do!
                require
                    (features <= MaxFeatures)
                    "features"
                    $"The theory lays this shape out for at most {MaxFeatures} features."

            let! weights = Weights.ofShape setting.Rows features shape

            return
                Array.init features (fun rank -> Weights.at weights rank, 1.0 / float features)
                |> ofLevels
        }

    let ofShape (setting: Setting) (shape: Shape) : Result<LimitShape, SlopeError> =
        match shape, setting.Features with
        | Shape.Lasso, _ -> Ok(LimitShape.Two(1.0, 1.0, 1.0))
        | Shape.TwoLevel(ratio, split), _ ->
            shareOf setting split
            |> Result.map (fun share -> LimitShape.Two(1.0, ratio, share))
        | Shape.Levels(levels, rest), _ ->
            result {
                let! shares = levels |> List.map (snd >> shareOf setting) |> allOk

                let ends =
                    Array.append (Array.scan (fun sum share -> min 1.0 (sum + share)) 0.0 shares) [| 1.0 |]

                let covered = Array.pairwise ends |> Array.map (fun (start, stop) -> stop - start)
                return Array.zip [| yield! List.map fst levels; rest |] covered |> ofLevels
            }
        | _, Some features -> atSize setting features shape
        | Shape.Custom weights, None -> atSize setting weights.Length shape
        | Shape.Gaussian _, None -> needsFeatures "The Gaussian shape"
        | Shape.Oscar _, None -> needsFeatures "The OSCAR shape"
        | _, None -> atSize setting LimitFeatures shape

    /// The 2-level shape whose normalized levels are those of η.
    let twoLevels (split: Split) (eta: LimitingFunction) : Shape =
        Shape.TwoLevel((if eta.High > eta.Low then eta.Low / eta.High else 1.0), split)

    /// The 2-level shape that has this η under a law.
    let attaining (law: Observation) (eta: LimitingFunction) : Shape =
        twoLevels
            (Split.Fraction(
                if eta.High > eta.Low then
                    LimitingFunction.split law eta
                else
                    1.0
            ))
            eta

    /// The largest weight that covers any coefficients.
    let peak (shape: LimitShape) : float =
        match shape with
        | LimitShape.Two(high, low, split) -> if split > 0.0 then high else low
        | LimitShape.Many steps -> steps.Weights[0]

    /// The limit of a penalty's shape, after checking that the theory covers it. Errors call its strength by `name`.
    let ofPenalty (name: string) (setting: Setting) (penalty: Penalty) : Result<LimitShape, SlopeError> =
        result {
            do! Penalty.requireNoRidge "The theory" penalty
            let! shape = ofShape setting penalty.Shape
            let level = penalty.Lambda * peak shape

            do!
                require
                    (level = 0.0 || Prior.isModerate level)
                    name
                    $"The penalty's largest level must be 0, or from 1e-50 to 1e50, but {name} makes it {show level}."

            return shape
        }

    /// The shape's denoiser. Each search for h starts from the last one's answer, so one thread at a time may use it.
    let denoiser (shape: LimitShape) : EffectiveNoise.Denoiser =
        match shape with
        | LimitShape.Many steps -> fun law -> QuantileGrid.expectations (QuantileGrid.cells steps law)
        | LimitShape.Two(high, low, split) ->
            let lastMagnitude = ref 0.0

            fun law alpha ->
                let eta =
                    LimitingFunction.near lastMagnitude.Value law (alpha * high) (alpha * low) split

                lastMagnitude.Value <- eta.SharedMagnitude
                Risk.expectations law eta
