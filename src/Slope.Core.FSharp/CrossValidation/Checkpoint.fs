/// The saved forms of a finished path, and of one fold's part of it. Each record's fields are written and read in their
/// order. A penalty is written without its shape, which the grid has.
module internal Slope.Core.CrossValidation.Checkpoint

open Slope.Core
open Slope.Core.Checkpoints

let private writeFit (writer: Writer) (fit: Fit) : unit =
    let term (term: Term) : unit =
        writer.Numbers [ term.Feature; term.Output; term.Coefficient; term.Standardized; term.Mean ]

    writer.Numbers [ fit.Penalty.Lambda; fit.Penalty.Ridge; fit.Ranked ]
    writer.Several(fit.Intercepts, writer.Number)
    writer.Several(fit.Terms, term)
    writer.Numbers [ fit.Objective; fit.RelativeGap ]
    writer.Flag fit.Converged
    writer.Numbers [ fit.Iterations; fit.Explained ]

let private readPenalty (shape: Shape) (reader: Reader) : Penalty =
    PenaltyOf(reader.Number(), shape, reader.Number())

let private readFit (plan: Plan) (shape: Shape) (reader: Reader) : Fit =
    let term () : Term =
        {
            Feature = reader.Whole()
            Output = reader.Whole()
            Coefficient = reader.Number()
            Standardized = reader.Number()
            Mean = reader.Number()
        }

    {
        Family = plan.Settings.Family
        Penalty = readPenalty shape reader
        Features = plan.Whole.Design.Store.Count
        Ranked = reader.Whole()
        Intercepts = reader.Several reader.Number
        Terms = reader.Several term
        Objective = reader.Number()
        RelativeGap = reader.Number()
        Converged = reader.Flag()
        Iterations = reader.Whole()
        Explained = reader.Number()
    }

let private writePath (writer: Writer) (path: ScoredPath) : unit =
    let candidate (candidate: Candidate) : unit =
        let score = candidate.Score
        writer.Numbers [ score.Penalty.Lambda; score.Penalty.Ridge; score.Mean; score.StandardError ]
        writer.Several(score.Folds, writer.Number)
        writer.Number score.Nonzeros
        writer.Several(candidate.FoldDeviances, writer.Number)
        writer.Number candidate.TrainingLoss
        writer.Flag candidate.IsRelaxed
        writer.Whole candidate.Unconverged

    let outlier (outlier: Outliers.Outlier) : unit =
        writer.Numbers [ outlier.Row; outlier.Fold ]
        writer.Several(Option.toArray outlier.Feature, writer.Whole)
        writer.Numbers [ outlier.Deviance; outlier.TrimmedDeviance ]

    let foldFits (index: int, fits: Fit[]) : unit =
        writer.Whole index
        writer.Several(fits, writeFit writer)

    writer.Several(path.Candidates, candidate)
    writer.Whole path.Best
    writer.Several(path.BestWithout, writer.Whole)
    writer.Several(Map.toArray path.FoldFits, foldFits)
    writer.Several(Option.toArray path.Outlier, outlier)

let private readPath (plan: Plan) (shape: Shape) (reader: Reader) : ScoredPath =
    let candidate () : Candidate =
        {
            Score =
                {
                    Penalty = readPenalty shape reader
                    Mean = reader.Number()
                    StandardError = reader.Number()
                    Folds = reader.Several reader.Number
                    Nonzeros = reader.Number()
                }
            FoldDeviances = reader.Several reader.Number
            TrainingLoss = reader.Number()
            IsRelaxed = reader.Flag()
            Unconverged = reader.Whole()
        }

    let outlier () : Outliers.Outlier =
        {
            Row = reader.Whole()
            Fold = reader.Whole()
            Feature = Array.tryHead (reader.Several reader.Whole)
            Deviance = reader.Number()
            TrimmedDeviance = reader.Number()
        }

    let foldFits () : int * Fit[] =
        reader.Whole(), reader.Several(fun () -> readFit plan shape reader)

    {
        Candidates = reader.Several candidate
        Best = reader.Whole()
        BestWithout = reader.Several reader.Whole
        FoldFits = Map.ofArray (reader.Several foldFits)
        Outlier = Array.tryHead (reader.Several outlier)
    }

let private writePoint (writer: Writer) (point: FoldPoint) : unit =
    let scored (scored: FoldScore) : unit =
        writeFit writer scored.Fit
        writer.Numbers [ scored.Score; scored.Deviance ]
        writer.Several(scored.Largest.Values, writer.Number)
        writer.Numbers [ scored.Largest.Place; scored.Largest.Rest ]

    scored point.Penalized.Value
    writer.Several(Option.toArray point.Relaxed, scored)
    writer.Number point.Unexplained

let private readPoint (plan: Plan) (shape: Shape) (reader: Reader) : FoldPoint =
    let scored () : FoldScore =
        {
            Fit = readFit plan shape reader
            Score = reader.Number()
            Deviance = reader.Number()
            Largest =
                {
                    Values = reader.Several reader.Number
                    Place = reader.Whole()
                    Rest = reader.Number()
                }
        }

    {
        Penalized = Lazy<FoldScore>(scored ())
        Relaxed = Array.tryHead (reader.Several scored)
        Unexplained = reader.Number()
    }

let ofPath (plan: Plan) (shape: Shape) : Codec<ScoredPath> =
    {
        Write = writePath
        Read = readPath plan shape
    }

let ofFold (plan: Plan) (shape: Shape) : Codec<FoldPoint[]> =
    {
        Write = fun writer points -> writer.Several(points, writePoint writer)
        Read = fun reader -> reader.Several(fun () -> readPoint plan shape reader)
    }
