namespace Slope.Data;

/// <summary>Matches a validation cohort to the features of summary statistics.</summary>
internal static class ValidationFile
{
    public static ReadResult Align(Reading reading, Dataset statistics, ReadResult read)
    {
        Dataset cohort = read.Dataset;
        List<ListedVariant> listed = [.. cohort.FeatureNames.Select((name, column) => new ListedVariant(name, cohort.Notations?[column].Variant ?? new Variant(name, null, 0, Alleles.Unknown, Alleles.Unknown), column))];
        (int Place, double Sign)[] found = Array.ConvertAll(
            new PanelMatch(reading, statistics).Find(listed, column => StrandCheck.FrequencyOf(cohort.Column(column))),
            places => places.FirstOrDefault((-1, 1)));
        string[] absent = [.. statistics.FeatureNames.Where((_, feature) => found[feature].Place < 0)];
        if (absent.Length == found.Length)
        {
            throw reading.Error($"The validation cohort has none of the statistics' features, such as {Words.List(absent)}.");
        }

        reading.Warn(absent, list => $"The validation cohort lacks {Printing.Whole(absent.Length)} of the {Printing.Count(found.Length, "feature")}, which add nothing to its scores: {list}.");
        cohort.Alignment = (statistics.Names, Array.ConvertAll(found, one => one.Place), Array.ConvertAll(found, one => one.Sign));
        return read;
    }
}
