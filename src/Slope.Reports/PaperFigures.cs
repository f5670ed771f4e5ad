namespace Slope.Reports;

/// <summary>Computes the paper's figures, and judges its claims by them.</summary>
public static class PaperFigures
{
    /// <summary>About how much of the work is the simulation for figure 8.</summary>
    private const double StudyShare = 0.9;

    private const int Count = 8;
    private const string IndexFile = "index.html";

    /// <summary>
    /// Writes figure-N.svg and figure-N.csv for each figure, and index.html. The MSE study saves each finished problem
    /// in the folder, so a run that was stopped resumes, and what shards have saved is merged.
    /// </summary>
    /// <param name="folder">The folder, which is created if need be.</param>
    /// <param name="options">The size, the seed and the threads.</param>
    /// <param name="progress">Receives the finished fraction of the MSE study, which is nearly all of the work.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static Reproduction Reproduce(string folder, ReproduceOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        options ??= new ReproduceOptions();
        return Reproduce(folder, options, SizeOf(options), progress, cancellationToken);
    }

    /// <summary>Computes one part of the MSE study into a folder that all of the parts share, and draws nothing.</summary>
    public static ShardResult RunShard(string folder, Shard shard, ReproduceOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(folder);
        ArgumentNullException.ThrowIfNull(shard);
        options ??= new ReproduceOptions();
        return new MseStudy(SizeOf(options), options.Seed).RunShard(folder, shard, options.Threads, progress, cancellationToken);
    }

    internal static Reproduction Reproduce(string folder, ReproduceOptions options, MseStudySize size, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        CheckFolder(folder);
        using var reporter = new ProgressReporter(options.Threads, progress, cancellationToken);
        MseStudyResult study = new MseStudy(size, options.Seed).Run(folder, options.Threads, reporter.Until(StudyShare), cancellationToken);
        var tracer = new CurveTracer(options.Threads, cancellationToken) { Steps = options.Quick ? 50 : 200 };
        Trace summary = tracer.OverAllPriors(AllPriorsFigures.Epsilon, AllPriorsFigures.Delta);
        PaperFigure[] figures =
        [
            AllPriorsFigures.Summary(summary),
            PenaltyFigure.Draw(tracer),
            PavaFigure.Draw(options, cancellationToken),
            RegionFigure.Draw(summary, tracer),
            AllPriorsFigures.FourSettings(tracer),
            FixedPriorFigures.ThreeSettings(tracer),
            FixedPriorFigures.AtHalfPower(tracer),
            MseFigure.Draw(study, tracer),
        ];
        var reproduction = new Reproduction(figures, study.ReusedCells, study.UnconvergedFits);
        Save(folder, reproduction, options);
        reporter.Control.Progress.Invoke(1);
        return reproduction;
    }

    private static MseStudySize SizeOf(ReproduceOptions options) => options.Quick ? MseStudySize.Quick : MseStudySize.Full;

    private static string[] FilesOf(int number) => [$"{PaperFigure.NameOf(number)}.svg", $"{PaperFigure.NameOf(number)}.csv"];

    /// <summary>Refuses, before the long work, a folder that cannot take the results.</summary>
    private static void CheckFolder(string folder)
    {
        ArgumentNullException.ThrowIfNull(folder);
        if (Directory.Exists(folder))
        {
            foreach (string file in Enumerable.Range(1, Count).SelectMany(FilesOf).Append(IndexFile))
            {
                AtomicFile.CheckWritable(Path.Combine(folder, file));
            }
        }
    }

    private static void Save(string folder, Reproduction reproduction, ReproduceOptions options)
    {
        Page page = new Page("The figures of “Sharp Trade-Offs in High-Dimensional Inference via 2-Level SLOPE”", reproduction.Summary)
            .Paragraph($"The paper is by Bu, Klusowski, Rush and Wu. Each figure is computed here, and each claim under it is judged by its numbers. {Judging.Rules}");
        if (options.Quick)
        {
            page.Warning("A quick run.", "The grids are coarser and the simulations smaller than the paper's, so the verdicts on figure 8 may differ from a full run's.");
        }

        foreach (PaperFigure figure in reproduction.Figures)
        {
            foreach ((string file, string text) in FilesOf(figure.Number).Zip([figure.Chart.Svg, figure.Csv]))
            {
                AtomicFile.WriteText(Path.Combine(folder, file), text);
            }

            page.Add(figure.Chart);
            figure.Claims.ToList().ForEach(claim => claim.AddTo(page));
            page.Files(FilesOf(figure.Number));
        }

        if (reproduction.UnconvergedFits > 0)
        {
            page.Warning("Not converged.", $"In figure 8, {Wording.Count(reproduction.UnconvergedFits, "chosen fit")} fell short of the tolerance.");
        }

        page.ToReport().Save(Path.Combine(folder, IndexFile), options.Command);
    }
}
