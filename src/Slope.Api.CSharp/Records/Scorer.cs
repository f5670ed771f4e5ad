using Slope.Core;

namespace Slope;

/// <summary>
/// Scores records as the tool scores the rows of a file, and is safe to share between threads. A record needs each of <see cref="Columns"/>,
/// whatever its case, spaces and underscores, and may have other fields. A level that the model has not seen counts as the average level.
/// Null, NaN and the texts that marked a missing cell in the model's file are missing, which is an error unless the model
/// <see cref="SlopeModel.FillsMissingWithMeans"/>. A bad record throws an <see cref="ArgumentException"/> that names the column.
/// </summary>
/// <typeparam name="T">A type with public properties, a <see cref="System.Text.Json.JsonElement"/>, or a dictionary.</typeparam>
[StructuredFormatDisplay(Printing.Property)]
public sealed class Scorer<T>
{
    private readonly SlopeModel model;
    private readonly RecordType type;
    private readonly RecordEncoder encoder;

    /// <summary>For a type with properties, the one that holds each of the encoder's columns.</summary>
    private readonly int[]? properties;

    internal Scorer(SlopeModel model, RecordType type)
    {
        (this.model, this.type, encoder) = (model, type, model.Encoder);
        properties = type.Names is { } names ? Match(names, $"The type {typeof(T).Name} has no public property for") : null;
        foreach ((int column, int property) in (properties ?? []).Index().Where(match => match.Item >= 0))
        {
            encoder.CheckType(column, type.TypeOf(property));
        }
    }

    /// <summary>The columns that a record needs: those that have a coefficient, and any offset.</summary>
    public IReadOnlyList<string> Columns => Array.AsReadOnly(encoder.Required);

    internal string Printed => ToString();

    /// <summary>The record's mean, its relative risk, or the probability of the positive class.</summary>
    public double Predict(T record) => model.MeanOf(Encode(record));

    /// <summary>The record's linear predictor. A model of several classes or responses needs the index of one.</summary>
    public double PredictLink(T record, int? output = null) => model.LinkOf(Encode(record), model.Chosen(output));

    /// <summary>The record's probability of each of <see cref="SlopeModel.ClassLabels"/>.</summary>
    public double[] PredictProbabilities(T record)
    {
        double[] probabilities = new double[model.Schema.ClassLabels.Count];
        model.ProbabilitiesOf(Encode(record), probabilities);
        return probabilities;
    }

    /// <summary>The record's likeliest class.</summary>
    public string PredictClass(T record) => model.Likeliest(PredictProbabilities(record));

    /// <summary>The record's mean of each of <see cref="SlopeModel.ResponseNames"/>.</summary>
    public double[] PredictResponses(T record)
    {
        double[] means = new double[model.Schema.ResponseNames.Count];
        model.ResponsesOf(Encode(record), means);
        return means;
    }

    /// <summary>A Cox model's probability that the record has no event up to and at each of the times. A model with strata needs their column.</summary>
    public double[] PredictSurvival(T record, IReadOnlyList<double> times) => model.PredictSurvival(ToDataset(record, null), times)[0];

    /// <summary>What each column adds to the record's linear predictor. A model of several classes or responses needs the index of one.</summary>
    public RowContributions Contributions(T record, int? output = null) => new(model, Encode(record), model.Chosen(output));

    /// <summary>A warning for each level that the model has not seen, and for each value far outside the range that it saw.</summary>
    public IReadOnlyList<string> FindWarnings(T record)
    {
        List<string> warnings = [];
        warnings.AddRange(model.FindWarnings(ToDataset(record, warnings)));
        return warnings;
    }

    /// <summary>A short summary.</summary>
    public override string ToString() => Printing.Plain($"A scorer of {typeof(T).Name}, which reads {Printing.Count(encoder.Required.Length, "column")}: {Summary.firstFew(encoder.Required)}");

    private EncodedRow Encode(T record) => encoder.Encode(Fields(record));

    private Field[] Fields(T record)
    {
        object boxed = (object?)record ?? throw new ArgumentNullException(nameof(record));
        if (properties is not null)
        {
            return Array.ConvertAll(properties, property => property < 0 ? default : type.ValueOf(boxed, property));
        }

        (string Name, Field Value)[] fields = [.. RecordType.Entries(boxed)];
        return Array.ConvertAll(Match(Array.ConvertAll(fields, field => field.Name), "The record has no field for"), field => field < 0 ? default : fields[field].Value);
    }

    private int[] Match(string[] names, string lacks)
    {
        int[] found = encoder.Matcher.Match(names);
        if (found.AsSpan(0, encoder.Required.Length).Contains(-1))
        {
            string[] absent = [.. encoder.Required.Where((_, column) => found[column] < 0)];
            string advice = Spelling.Nearest(absent[0], names.Except(encoder.Columns)) is [var nearest, ..] ? $" Is '{Printing.Plain(nearest)}' meant for '{absent[0]}'?" : "";
            throw new ArgumentException($"{lacks} {Printing.Quoted(absent)}, which the model uses.{advice}");
        }

        return found;
    }

    private Dataset ToDataset(T record, List<string>? warnings)
    {
        Field[] fields = Fields(record);
        EncodedRow row = encoder.Encode(fields, warnings);

        // A model that is only an intercept uses no column, but the data set needs one to have a row.
        bool isEmpty = row.Values.IsEmpty;
        return Dataset.FromColumnMajor(1, isEmpty ? [0] : row.Values.ToArray(), null, new DatasetOptions
        {
            FeatureNames = isEmpty ? [model.FeatureNames[0]] : [.. model.Support.Select(feature => model.FeatureNames[feature])],
            Offsets = model.HasOffset ? [row.Offset] : null,
            Strata = encoder.Stratum(fields) is { } stratum ? [stratum] : null,
            FillMissingWithMeans = true,
            RowName = _ => "the record",
        });
    }
}
