namespace Slope.Core.Posterior

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Inputs
open Slope.Core.Families
open Slope.Core.Scaling
open Slope.Core.Checkpoints
open Slope.Core.Theory

/// What a response says of the signal behind it: the posterior of a spike-and-slab regression whose prior is learned too.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type LearnedSignal
    internal
    (posterior: PosteriorDraws, sample: Sample, rows: int, response: float[], tiedShare: float option, isSeries: bool) =
    /// Above this shape, the effects' sizes vary by less than about half of their mean. Normal ones vary by 0.76.
    [<Literal>]
    let SimilarShape = 0.5

    /// The sizes of the learned prior, and of a coarser one on which the search for the best two levels is quick.
    [<Literal>]
    let ManySizes = 32

    [<Literal>]
    let FewSizes = 4

    let agreement, iterations = sample.Agreement, sample.Iterations
    let signals = posterior.Interval(_.Support.Length >> float)
    let explained = posterior.Interval _.Explained

    let sigma =
        tiedShare
        |> Option.map (fun _ -> posterior.Interval(fun draw -> posterior.Unit * sqrt draw.NoiseVariance))

    /// The effects' sizes, pooled over the half of the draws whose count is nearest to its median. The others belong to
    /// another ε, and their effects are larger or smaller to match.
    let sizes =
        lazy
            (posterior.Draws
             |> Array.sortBy (fun draw -> abs (log (float draw.Support.Length / signals.Estimate)))
             |> Array.take (posterior.Draws.Length / 2)
             |> Array.collect (_.Effects >> Array.map (fun effect -> posterior.Unit * abs (float effect)))
             |> Array.sort)

    /// Each pair of atoms is ± the root mean square of one stretch of the sorted sizes, which keeps the signal's variance.
    let priorOf (pairs: int) : Result<Prior, SlopeError> =
        requireAnswer (signals.Estimate > 0.0) "The response shows no signal, so there are no effects to describe."
        |> Result.bind (fun () ->
            Array.splitInto pairs sizes.Value
            |> Array.map (fun stretch -> Vectors.norm stretch / sqrt (float stretch.Length))
            |> Array.collect (fun size -> [| -size; size |])
            |> Prior.sample)

    let settingOf (pairs: int) : Result<Setting, SlopeError> =
        let features = posterior.Candidates

        match sigma with
        | None -> noAnswer "The paper's theory is for least squares, not for classes, counts or times."
        | Some noise ->
            priorOf pairs
            |> Result.bind (
                Setting.sized
                    Units.Fit
                    (signals.Estimate / float features)
                    (Size.RowsAndFeatures(rows, features))
                    noise.Estimate
            )

    /// Finding k effects among p takes about 2k·ln(1 + p/k) rows. With fewer, the count is known only if its interval is
    /// narrow all the same, as when there is little noise.
    let hasEnoughRows =
        let most = max 1.0 signals.Upper

        float rows >= 2.0 * most * log (1.0 + float posterior.Candidates / most)
        || signals.Upper <= 2.0 * signals.Lower

    let twoLevelGain =
        let design (setting: Setting) : Result<Design, SlopeError> =
            Design.create (Workers.part Control.Default) setting Goal.LeastMse

        lazy
            (if hasEnoughRows && signals.Lower > 0.0 then
                 match settingOf FewSizes |> Result.bind design with
                 | Ok { TwoLevel = best; Lasso = Some lasso } when lasso.Mse > 0.0 ->
                     Some(max 0.0 (1.0 - best.Mse / lasso.Mse))
                 | _ -> None
             else
                 None)

    let ranking =
        Array.init posterior.Probabilities.Length id
        |> Array.filter posterior.IsCandidate
        |> Array.sortBy (fun feature -> struct (-posterior.Probabilities[feature], feature))

    /// How many features have an effect.
    member _.Signals: CredibleInterval = signals

    /// The share that they explain of the variance that the kept columns leave in the response.
    member _.Explained: CredibleInterval = explained

    /// The standard deviation of the noise, if the response is a number.
    member _.Sigma: CredibleInterval option = sigma

    /// Each feature's probability of an effect. It is 1 for a kept feature, and 0 for a constant one.
    member _.Probabilities: float[] = Array.copy posterior.Probabilities

    /// Each feature's coefficient in the data's units, on the scale of the link.
    member _.Effects: CredibleInterval[] = Array.copy posterior.Effects

    /// The probability that the effects are of similar size. It is 0.46 before any data are seen.
    member val SimilarSizes: float =
        posterior.Draws
        |> Array.averageBy (fun draw ->
            if draw.Hyperparameters.Shape > SimilarShape then
                1.0
            else
                0.0)

    /// Whether the chains agree. If not, every figure is in doubt, and more iterations may help.
    member _.Converged: bool = agreement.IsConverged

    /// The distribution of the effects on standardized columns, in a fit's units. It is symmetric.
    member _.Prior: Result<Prior, SlopeError> = priorOf ManySizes

    /// The learned ε, σ and prior at the data's size, on independent columns and in a fit's units.
    member _.Setting: Result<Setting, SlopeError> = settingOf ManySizes

    /// The share of the best lasso's MSE that the best two levels save in that setting, by the paper's theory. There
    /// is none unless a numeric response shows a signal, and has the rows to tell its size.
    member _.TwoLevelGain: float option = twoLevelGain.Value

    /// The iterations that each chain ran.
    member _.Iterations: int = iterations

    /// The features that may have an effect, from the likeliest down.
    member internal _.Ranking: int[] = ranking

    member internal _.Posterior: PosteriorDraws = posterior
    member internal _.Agreement: Agreement = agreement
    member internal _.Rows: int = rows

    /// The response, less any offsets. Summary statistics have none.
    member internal _.Response: float[] = response

    /// The sorted sizes behind the prior.
    member internal _.Sizes: float[] = if signals.Estimate > 0.0 then sizes.Value else [||]

    /// The largest share of a numeric response's rows that have one value.
    member internal _.TiedShare: float = defaultArg tiedShare 0.0

    /// Whether the rows have an order, and so may not be independent.
    member internal _.IsSeries: bool = isSeries

    /// Whether the interval of the count leaves out zero.
    member internal _.ShowsSignal: bool = signals.Lower > 0.0

    member internal _.HasEnoughRows: bool = hasEnoughRows

    /// The three estimates, and the likeliest features.
    member internal this.Describe(nameOf: Func<int, string>) : string =
        let noise = sigma |> Option.fold (fun _ interval -> $", sigma {interval}") ""

        let row (feature: int) : string[] =
            [|
                nameOf.Invoke feature
                Summary.rough posterior.Probabilities[feature]
                string posterior.Effects[feature]
            |]

        Summary.lines
            [
                $"""Signals {signals}, explained {explained}{noise}{if this.Converged then "" else "; NOT CONVERGED"}"""
                yield! Summary.firstRows [| "feature"; "probability"; "effect" |] row ranking
            ]

    member internal this.Printed: string =
        this.Describe(Func<int, string>(fun column -> $"column {column}"))

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Learns the signal from a response, and judges lists of features by it.
[<RequireQualifiedAccess>]
module LearnedSignal =
    /// The rows that the noise needs, beyond those of the intercept and the kept columns.
    [<Literal>]
    let private SpareRows = 4

    /// Whether the signal can be learned for this kind of response. A caller can check it before fitting.
    let internal checkResponse (family: Family) (data: Data) : Result<unit, SlopeError> =
        match family with
        | Family.Multinomial
        | Family.Gamma
        | Family.Tweedie _ ->
            invalid
                "family"
                "The signal is learned for numbers, two classes, counts and survival times, not for amounts or several classes."
        | _ -> Data.requireOneResponse "The learned signal" data

    let private responseOf
        (control: Control)
        (kind: ResponseKind)
        (design: DesignMatrix)
        (kept: KeptBasis)
        (data: Data)
        : Result<Response, SlopeError> =
        match kind with
        | ResponseKind.Numbers -> StudentRows.response [| StudentRows.rowSizes control design |] design kept data
        | ResponseKind.Classes -> Ok(LogisticRows.response design.Weights kept data)
        | _ when data.RowWeights |> Option.exists (Array.exists ((<>) 1.0)) ->
            noAnswer "The signal of counts or of survival times is learned only from rows without weights."
        | ResponseKind.Amounts -> Ok(CountRows.ofCounts kept data)
        | ResponseKind.Times -> Ok(CountRows.ofTimes kept data)

    let private modelOf (settings: FitSettings) (control: Control) (data: Data) : Result<SignalModel, SlopeError> =
        result {
            do! checkResponse settings.Family data
            do! FitChecks.check settings data
            let! _ = FamilyChecks.check settings.Family data

            let plain = FitChecks.keptOnly settings data

            let design =
                DesignMatrix.createOn (Workers.threads control) plain false { data with Factors = None }

            let kept, rows = KeptBasis.create design, (Data.usedRows design.Weights).Length
            let least = 1 + kept.Vectors.Length + SpareRows

            do!
                requireAnswer
                    (design.PenalizedSlots > 0)
                    "There is no signal to learn: every feature is constant or kept."

            do!
                requireAnswer
                    (rows >= least)
                    $"Learning the signal needs at least {least} rows here, but there are {rows}."

            match data.Statistics with
            | Some statistics -> return! SignalModel.ofStatistics design (Neighbours.find control design) statistics
            | None ->
                let! response = responseOf control settings.Family.Kind design kept data
                return SignalModel.create design kept (Neighbours.find control design) response
        }

    /// The least and the most iterations of a chain.
    let private limitsOf (iterations: int option) : Result<int * int, SlopeError> =
        match iterations with
        | None -> Ok Sampler.usualIterations
        | Some count ->
            require
                (count >= Sampler.FewestIterations)
                "iterations"
                $"The chains need at least {Sampler.FewestIterations} iterations, but {count} are asked for."
            |> Result.map (fun () -> count, count)

    /// The text that a store's checkpoints must have been saved under.
    let internal checkpointKey (iterations: int option) (settings: FitSettings) (seed: int) (data: Data) : string =
        Key.describe settings data [ $"chains of {Key.ofOption string iterations} iterations, seed {seed}" ]

    /// Does one shard of `learnWith`'s work: it saves its part of the chains.
    let internal saveShard
        (iterations: int option)
        (store: IStore)
        (shard: Shard)
        (settings: FitSettings)
        (control: Control)
        (seed: int)
        (data: Data)
        : Result<ShardCounts, SlopeError> =
        result {
            let! limits = limitsOf iterations
            let! model = modelOf settings control data
            return Sampler.saveShard control store shard seed limits _.IsPrecise model
        }

    /// Chains that the store has are read from it, and the others are saved there.
    let internal learnWith
        (iterations: int option)
        (store: IStore option)
        (settings: FitSettings)
        (control: Control)
        (seed: int)
        (data: Data)
        : Result<LearnedSignal, SlopeError> =
        result {
            let! limits = limitsOf iterations
            let! model = modelOf settings control data
            let sample = Sampler.run control store seed limits _.IsPrecise model
            let responses = Data.usedRows model.Design.Weights |> Array.map (Array.get data.Y)

            let tied =
                if data.Statistics.IsSome then
                    Some 0.0
                elif settings.Family = Family.Gaussian then
                    Some(StudentRows.tiedShare responses)
                else
                    None

            return
                LearnedSignal(
                    PosteriorDraws(model, sample),
                    sample,
                    int model.Observations,
                    (if data.Statistics.IsSome then
                         [||]
                     else
                         Data.responseLessOffsets data),
                    tied,
                    data.Times.IsSome
                )
        }

    /// Runs four chains until they agree, or their budgets are spent. Of the settings only the family and the kept columns
    /// count: the columns are always standardized, and there is always an intercept.
    let learn (settings: FitSettings) (control: Control) (seed: int) (data: Data) : Result<LearnedSignal, SlopeError> =
        learnWith None None settings control seed data

    /// The same, with exactly this many iterations in each chain.
    let learnFor
        (iterations: int)
        (settings: FitSettings)
        (control: Control)
        (seed: int)
        (data: Data)
        : Result<LearnedSignal, SlopeError> =
        learnWith (Some iterations) None settings control seed data

    /// The learned signal as a setting on the columns that it was learned from. The theory sees the median ε and σ, and
    /// the pooled sizes. Each run of a simulation plants another draw from the posterior, so its rates carry the doubt.
    let settingOn (units: Units) (columns: GivenColumns) (signal: LearnedSignal) : Result<Setting, SlopeError> =
        let posterior = signal.Posterior

        let isAlike (feature: int) : bool =
            posterior.IsCandidate feature = (columns.Slots[feature] >= 0)

        result {
            do!
                require
                    (columns.Rows = signal.Response.Length
                     && columns.Slots.Length = posterior.Probabilities.Length
                     && Seq.forall isAlike (seq { 0 .. columns.Slots.Length - 1 }))
                    "columns"
                    "The signal was learned from other rows or columns, or with other columns kept."

            do!
                requireAnswer
                    signal.ShowsSignal
                    $"The response shows no signal: from 0 to {signal.Signals.Upper} features may matter, and they explain at most {Summary.percent signal.Explained.Upper} of the variance."

            let! learned = signal.Setting
            let scale = if units.IsFit then 1.0 else sqrt (float columns.Rows)
            let! prior = Prior.scaled scale learned.Prior

            let! setting =
                Setting.ofColumns units Signs.Random learned.Epsilon columns learned.Sigma prior

            let draws = posterior.Signals |> Array.filter (fun draw -> draw.Features.Length > 0)
            return Setting.planting columns (PlantedSignals.FromDraws(draws, signal.Response)) setting
        }

    /// The FDP and the TPP of a list of features, such as `Fit.selected` of a fit to the same data. Kept and constant
    /// features are left out of the list.
    let rates (features: int[]) (signal: LearnedSignal) : Result<SelectionRates, SlopeError> =
        let count = signal.Posterior.Probabilities.Length

        features
        |> requireEach (fun feature -> feature >= 0 && feature < count) "features" (fun index ->
            $"There is no feature {features[index]}: the columns run from 0 to {count - 1}.")
        |> Result.map (fun () -> signal.Posterior.Rates features)
