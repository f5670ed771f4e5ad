namespace Slope.Core.Theory

open Slope.Core

/// The least FDP at each TPP, for the lasso, two levels and the general SLOPE.
[<RequireQualifiedAccess>]
module Tradeoff =
    /// The least TPP that the searches resolve.
    [<Literal>]
    let private MinTpp = 1e-9

    /// A lasso whose TPP comes this close to 1 has no limit.
    [<Literal>]
    let private FullPower = 0.99999

    let internal checkTpp (tpp: float) : Result<unit, SlopeError> =
        let nearest = if tpp > 1.0 then 1.0 else MinTpp

        require
            (tpp >= MinTpp && tpp <= 1.0)
            "tpp"
            $"A TPP must be from {show MinTpp} to 1, but it is {show tpp}. The nearest within reach is {show nearest}."

    let private frontier (tpp: float) (mse: float option) (law: Observation) (effective: EffectivePenalty) : Frontier =
        let threshold =
            EffectivePenalty.zeroThreshold effective |> Observation.snapToZero tpp

        {
            Fdp = Observation.fdp law.Epsilon threshold tpp
            ZeroThreshold = threshold
            Mse = mse
            Effective = effective
            Observation = law
        }

    /// The lasso is a special case of two levels, and those of the general SLOPE. So if numerical error makes the
    /// larger family look worse, the smaller one's optimum is used for it.
    let private orSubfamily (subfamily: Frontier option) (found: Frontier) : Frontier =
        let rank (frontier: Frontier) =
            frontier.ZeroThreshold, Option.map (~-) frontier.Mse

        subfamily
        |> Option.filter (fun inner -> rank inner > rank found)
        |> Option.defaultValue found

    let private unresolved (tpp: float) : Result<'T, SlopeError> =
        noAnswer
            $"At TPP {show tpp} the zero-threshold is beyond what double precision resolves. Use a less extreme TPP, epsilon or delta."

    let private overAllPriors (epsilon: float) (delta: float) (tpp: float) : Result<TradeoffPoint, SlopeError> =
        let point = AllPriors.curvePoint epsilon delta tpp

        let at (position: float) (threshold: float) (best: Observation -> EffectivePenalty) =
            let law = AllPriors.law point threshold position
            frontier tpp None law (best law)

        let ofEta (position: float) (eta: LimitingFunction) =
            at position eta.Low (fun _ -> EffectivePenalty.ofTwoLevels eta)

        let lasso =
            LassoBound.threshold epsilon delta tpp
            |> Option.map (LimitingFunction.lasso >> ofEta 1.0)

        let bound = AllPriors.general point

        match bound, Option.bind (AllPriors.twoLevels point) bound with
        | Some bound, Some found ->
            let twoLevel =
                ofEta found.Position (AllPriors.optimum point found).Eta |> orSubfamily lasso

            let outer = AllPriors.threshold point bound.LogGap

            let general =
                at bound.Position outer (fun law -> fst (GeneralBound.optimum 1.0 law outer))

            Ok
                {
                    Tpp = tpp
                    Lasso = lasso
                    LassoCeiling = lasso |> Option.map (fun _ -> LassoBound.ceiling epsilon delta tpp)
                    TwoLevel = twoLevel
                    General = general |> orSubfamily (Some twoLevel)
                    GeneralUpper =
                        Some(
                            match lasso with
                            | Some reached -> reached.Fdp
                            | None -> LassoBound.beyondLimit epsilon delta tpp
                        )
                    Witness = Some(AllPriors.witness point found)
                }
        | _ -> unresolved tpp

    let private forOnePrior (setting: Setting) (tpp: float) : Result<TradeoffPoint, SlopeError> =
        let thresholdOf = FixedPrior.thresholdAtTpp tpp
        let bound = FixedPrior.generalBound setting thresholdOf

        // For independent columns the MSE is δ times the excess, which stays accurate even when F is lost in rounding.
        let at (logExcess: float) (effective: EffectivePenalty, expectations: Expectations) =
            let mse =
                match setting.Spectrum with
                | Some _ -> pown (EffectiveNoise.tauOf setting logExcess) 2 * expectations.Risk
                | None -> setting.Delta * exp logExcess

            frontier tpp (Some(mse / (setting.Scale * setting.Scale))) (FixedPrior.lawAt setting logExcess) effective

        let solve (family: FixedPrior.PenaltyFamily) =
            FixedPrior.optimum setting family (Some thresholdOf) bound
            |> Option.filter (fun (logExcess, found) ->
                (FixedPrior.strengthPerAlpha setting logExcess found.Eta).IsSome)
            |> Option.map (fun (logExcess, found) ->
                at logExcess (EffectivePenalty.ofTwoLevels found.Eta, found.Expectations))

        let lasso = solve FixedPrior.lassos

        match solve FixedPrior.twoLevels |> Option.map (orSubfamily lasso) with
        | Some twoLevel ->
            Ok
                {
                    Tpp = tpp
                    Lasso = lasso
                    LassoCeiling = None
                    TwoLevel = twoLevel
                    General =
                        at bound (FixedPrior.generalAt setting thresholdOf (EffectiveNoise.tauOf setting bound))
                        |> orSubfamily (Some twoLevel)
                    GeneralUpper = None
                    Witness = None
                }
        | None -> unresolved tpp

    let private curves
        (control: Control)
        (epsilon: float, delta: float)
        (tpps: float[])
        (limit: float option)
        (pointAt: float -> Result<TradeoffPoint, SlopeError>)
        : Result<TradeoffCurves, SlopeError> =
        result {
            let! _ = tpps |> Array.map checkTpp |> allOk

            let! points = Workers.map control pointAt tpps |> allOk

            return
                {
                    Epsilon = epsilon
                    Delta = delta
                    LassoLimit = limit
                    DonohoTannerLimit = LassoBound.limit epsilon delta
                    CriticalSparsity = LassoBound.criticalSparsity delta
                    Points = points
                }
        }

    /// The curves over all priors and noise levels, at the given TPPs.
    let allPriors
        (control: Control)
        (epsilon: float)
        (delta: float)
        (tpps: float[])
        : Result<TradeoffCurves, SlopeError> =
        result {
            do! Setting.checkEpsilon epsilon
            do! Setting.checkDelta delta
            return! curves control (epsilon, delta) tpps (LassoBound.limit epsilon delta) (overAllPriors epsilon delta)
        }

    /// The highest TPP of the lasso in one setting, if it is below 1.
    let internal lassoLimit (setting: Setting) : float option =
        if EffectiveNoise.maxDivergence setting < 1.0 then
            FixedPrior.mostPowerfulLasso setting
            |> Option.map _.Tpp
            |> Option.filter (fun tpp -> tpp < FullPower)
        else
            None

    /// The curves for one setting's prior and noise, at the given TPPs.
    let fixedPrior (control: Control) (setting: Setting) (tpps: float[]) : Result<TradeoffCurves, SlopeError> =
        curves control (setting.Epsilon, setting.Delta) tpps (lassoLimit setting) (forOnePrior setting)

    /// Which penalties reach a point's TPP together with an FDP, for some prior. The point is one over all priors.
    let region (point: TradeoffPoint) (fdp: float) : Result<Region, SlopeError> =
        result {
            do! requireFraction "fdp" "An FDP" fdp

            do!
                require
                    point.Witness.IsSome
                    "point"
                    "The regions are those of the curves over all priors, not of a fixed prior."

            match point.Lasso, point.LassoCeiling with
            | Some lasso, Some ceiling when lasso.Fdp <= fdp && fdp <= ceiling -> return Region.Lasso
            | _ when point.TwoLevel.Fdp <= fdp && fdp <= 1.0 - point.TwoLevel.Observation.Epsilon ->
                return Region.TwoLevelOnly
            | _ -> return Region.Neither
        }
