namespace Slope.Data;

/// <summary>Reads summary statistics, and joins them with the features of their reference panel.</summary>
internal static class StatisticsFile
{
    /// <summary>A statistic from less than this share of the median sample size is too noisy to compete with the others.</summary>
    private const double LeastSampleShare = 0.5;

    /// <summary>What PLINK and the GWAS Catalog write for a statistic that could not be computed.</summary>
    private static readonly string[] Markers = ["#NA", "-nan", "inf", "-inf"];

    private sealed record Statistic(int Feature, double Z, double Rows);

    public static ReadResult Read(Reading reading, RecordReader text, string panelPath)
    {
        RefuseRowOptions(reading);
        reading.AlsoMissing(Markers);
        var table = new Table(reading, text, keepsEmptyRows: false);
        AssociationColumns columns = Recognize(reading, table);
        Dataset panel = ReadPanel(reading, panelPath);
        var match = new PanelMatch(reading, panel);
        var rows = new AssociationRows(reading, table, columns, match.Wanted);
        (int Place, double Sign)[][] places = match.Find(rows.Listed, row => (rows.SampleSize(row), columns.Frequency?.Values[row] ?? double.NaN));
        Statistic[] used = Usable(reading, panel, rows, places);
        reading.Note($"Took {Printing.Count(used.Length, "feature")}, of the {Printing.Whole(rows.Count)} that have statistics and the {Printing.Whole(panel.Features)} of the panel.");
        Dataset joined = Join(reading, columns, panel.Pick(Array.ConvertAll(used, one => one.Feature)), used);
        reading.Note($"{joined.Statistics!.Regularization}{(reading.Options.Shrinkage is null ? " (ReadOptions.Shrinkage overrides)" : "")}.");
        reading.Warnings.AddRange(joined.Statistics.Disagreement is { } warning ? [warning] : []);
        return new ReadResult(reading, joined, []);
    }

    private static void RefuseRowOptions(Reading reading)
    {
        ReadOptions options = reading.Options;
        (string Name, object? Value)[] given =
        [
            ("ReadOptions.Target", options.Target), ("ReadOptions.Event", options.Event), ("ReadOptions.Entry", options.Entry), ("ReadOptions.Strata", options.Strata), ("ReadOptions.Weights", options.Weights), ("ReadOptions.Offset", options.Offset),
            ("ReadOptions.Order", options.Order), ("ReadOptions.FoldColumn", options.FoldColumn), ("ReadOptions.Covariates", options.Covariates), ("ReadOptions.Phenotypes", options.AllPhenotypes.FirstOrDefault()),
        ];
        string? fault = reading.Genotypes is not null ? "With ReadOptions.Panel, this file must hold the summary statistics, and the genotypes follow ReadOptions.Panel."
            : options.Transpose ? "Summary statistics have a row for each feature, so leave out ReadOptions.Transpose."
            : Array.Find(given, option => option.Value is not null).Name is { } name ? $"With ReadOptions.Panel, this file holds summary statistics, which have no rows for {name}."
            : null;
        if (fault is not null)
        {
            throw reading.Error(fault);
        }
    }

    private static AssociationColumns Recognize(Reading reading, Table table)
    {
        var columns = new AssociationColumns(new ColumnSet(table));
        string? lack = !columns.HasStatistic ? "a column z, or an effect (BETA or OR) with its standard error (SE) or p-value"
            : columns.Ids.Length == 0 && (columns.Chromosome is null || columns.Position is null) ? "a column of names, such as ID or SNP"
            : columns.Rows is null && reading.Options.SampleSize is null ? "a column n with the number of rows, or else ReadOptions.SampleSize"
            : null;
        return lack is null ? columns : throw reading.Error($"Summary statistics need {lack}. {(table.HasHeader ? $"The columns are {Printing.List(table.Names.Select(Words.Quote), 15)}." : "The file has no header.")}");
    }

    /// <summary>The panel's layout is guessed, because those options describe the statistics. Its phenotypes play no part.</summary>
    private static Dataset ReadPanel(Reading reading, string path)
    {
        bool hasFamily = BedFile.WithCompanions(path).Length > 1;
        var options = new ReadOptions { Missing = MissingPolicy.Mean, Ignore = hasFamily ? [PlinkTable.Response] : [], Covariates = hasFamily ? [] : null, Categorical = reading.Options.Categorical };
        ReadResult panel = DataFile.ReadColumns(path, options, reading.Cancellation);
        reading.Notices.AddRange(panel.Notices.Select(notice => $"{path}: {notice}"));
        reading.Warnings.AddRange(panel.Warnings);
        return panel.Dataset;
    }

    /// <summary>The statistic of each of the panel's features that has one, for the allele that the panel counts.</summary>
    private static Statistic[] Usable(Reading reading, Dataset panel, AssociationRows rows, (int Place, double Sign)[][] places)
    {
        HashSet<int> ignored = [.. reading.Options.Ignore.Select(name => panel.Names.Find(name) ?? throw reading.Error($"The panel has no feature {Words.Quote(name)} for ReadOptions.Ignore."))];
        int[] matched = [.. Enumerable.Range(0, panel.Features).Where(feature => places[feature].Length > 0 && !ignored.Contains(feature))];
        Statistic[][] given = Array.ConvertAll(
            matched,
            feature => places[feature].Select(row => new Statistic(feature, row.Sign * rows.ZScore(row.Place), rows.SampleSize(row.Place))).Where(one => !double.IsNaN(one.Z)).Distinct().ToArray());
        IEnumerable<string> Named(Func<int, bool> test) => matched.Where((_, index) => test(given[index].Length)).Select(feature => panel.Names[feature]);
        reading.Note(Named(count => count == 0), list => $"Left out {list}, for a missing statistic or sample size.");
        reading.Warn(Named(count => count > 1), list => $"Left out {list}, for having several rows with different statistics.");
        Statistic[] single = [.. given.Where(copies => copies.Length == 1).Select(copies => copies[0])];
        if (single.Length == 0)
        {
            throw reading.Error($"None of the panel's features has one statistic here. The panel has names such as {Words.Quote(panel.Names[0])}, and this file such as {Words.Quote(rows.Example ?? "")}.");
        }

        double least = LeastSampleShare * single.Select(one => one.Rows).Order().ElementAt(single.Length / 2);
        reading.Note(single.Where(one => one.Rows < least).Select(one => panel.Names[one.Feature]), list => $"Left out {list}, for having under half of the median sample size.");
        return Array.FindAll(single, one => one.Rows >= least);
    }

    /// <summary>A .qassoc file's effects are for the minor allele, unless PLINK had --keep-allele-order. The reading that suits the panel better is taken.</summary>
    private static Dataset Join(Reading reading, AssociationColumns columns, Dataset panel, Statistic[] used)
    {
        Dataset With(IEnumerable<double> zScores) => Dataset.FromStatistics(panel, [.. zScores], Array.ConvertAll(used, one => one.Rows), reading.Options.Shrinkage, reading.Options.Threads, reading.Cancellation);
        Dataset asCounted = With(used.Select(one => one.Z));
        if (columns.Effect is not null || panel.Notations?.Any(notation => notation.Variant is not null) != true)
        {
            return asCounted;
        }

        bool[] isMajor = [.. Enumerable.Range(0, panel.Features).Select(feature => columns.IsQassoc && StrandCheck.FrequencyOf(panel.Column(feature)).Frequency > 0.5)];
        Dataset[] readings = isMajor.Contains(true) ? [With(used.Select((one, feature) => isMajor[feature] ? -one.Z : one.Z)), asCounted] : [asCounted];
        Dataset best = readings.MinBy(one => (!one.Statistics!.HasOwnRows, one.Statistics.Disagreeing.Count, one.Statistics.Shrinkage))!;
        if (!best.Statistics!.HasOwnRows)
        {
            reading.Warn($"The statistics name no alleles, so each was taken for {(best == asCounted ? "the allele that the panel counts" : "the panel's minor allele")}. Where that is wrong, so is the sign. Give them a column A1.");
        }

        return best;
    }
}
