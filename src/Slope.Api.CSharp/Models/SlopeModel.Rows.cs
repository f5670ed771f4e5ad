using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Slope.Core.Fitting;

namespace Slope;

// Predictions for one row or one record. Each has the same bits as it has among the rows of a data set.
public sealed partial class SlopeModel
{
    private int[]? featureOfTerm;
    private RecordEncoder? encoder;
    private Scorer<JsonElement>? jsonScorer;
    private Scorer<IReadOnlyDictionary<string, object?>>? dictionaryScorer;

    internal RecordEncoder Encoder => encoder ??= new RecordEncoder(this);

    private int[] FeatureOfTerm => featureOfTerm ??= Array.ConvertAll(Fit.Terms, term => term.Feature);

    /// <summary>One row's mean, its relative risk, or the probability of the positive class. After the first call it allocates nothing.</summary>
    /// <param name="row">
    /// All of <see cref="FeatureNames"/> in order, with NaN for a missing value. A category takes one indicator for each level,
    /// so <see cref="CreateScorer"/> is the safer way to score a model that has <see cref="Categories"/>.
    /// </param>
    [OverloadResolutionPriority(-1)] // So that Predict([]) means no rows.
    public double Predict(ReadOnlySpan<double> row) => MeanOf(Checked(row, null));

    /// <summary>As <see cref="Predict(ReadOnlySpan{double})"/>, for a model that was fitted with offsets.</summary>
    public double Predict(ReadOnlySpan<double> row, double offset) => MeanOf(Checked(row, offset));

    /// <summary>One row's linear predictor. After the first call it allocates nothing, unless the model has several outputs.</summary>
    /// <param name="row">The features, as for <see cref="Predict(ReadOnlySpan{double})"/>.</param>
    /// <param name="output">For a model of several classes or responses: the index of one of them.</param>
    /// <param name="offset">The row's offset, if the model was fitted with offsets.</param>
    public double PredictLink(ReadOnlySpan<double> row, int? output = null, double? offset = null) => LinkOf(Checked(row, offset), Chosen(output));

    /// <summary>
    /// Writes one row's probability of each of <see cref="ClassLabels"/>, or else its mean of each of <see cref="ResponseNames"/>. After
    /// the first call it allocates nothing.
    /// </summary>
    public void PredictEach(ReadOnlySpan<double> row, Span<double> destination, double? offset = null)
    {
        if (Schema.ResponseNames.Count > 0)
        {
            ResponsesOf(Checked(row, offset), destination);
        }
        else
        {
            ProbabilitiesOf(Checked(row, offset), destination);
        }
    }

    /// <summary>What each column adds to one row's linear predictor. The arguments are those of <see cref="PredictLink(ReadOnlySpan{double}, int?, double?)"/>.</summary>
    public RowContributions Contributions(ReadOnlySpan<double> row, int? output = null, double? offset = null) => new(this, Checked(row, offset), Chosen(output));

    /// <summary>
    /// A scorer of objects, which reads their public properties by name, whatever their case. Strings and enums are levels, and null
    /// is missing. <typeparamref name="T"/> may also be a <see cref="JsonElement"/> or a dictionary of objects by name.
    /// </summary>
    /// <exception cref="ArgumentException">The type lacks a property that the model uses.</exception>
    public Scorer<T> CreateScorer<[DynamicallyAccessedMembers(RecordType.Members)] T>() => new(this, new RecordType(typeof(T)));

    /// <summary>The prediction for a record, whose keys are the names of the model's columns. See <see cref="Scorer{T}"/>.</summary>
    public double PredictRecord(IReadOnlyDictionary<string, object?> record) => (dictionaryScorer ??= CreateScorer<IReadOnlyDictionary<string, object?>>()).Predict(record);

    /// <summary>The prediction for a JSON object, whose keys are the names of the model's columns. See <see cref="Scorer{T}"/>.</summary>
    public double PredictRecord(JsonElement record) => (jsonScorer ??= CreateScorer<JsonElement>()).Predict(record);

    internal double MeanOf(EncodedRow row)
    {
        RequireOneOutput();
        Span<double> mean = stackalloc double[1];
        MeansOf(row, mean);
        return mean[0];
    }

    internal double LinkOf(EncodedRow row, int output)
    {
        Span<double> links = HasSeveralOutputs ? new double[Fit.Intercepts.Length] : stackalloc double[1];
        Linear.LinearOfRow(row.Values, row.PlaceOfTerm, row.Offset, links);
        return double.IsFinite(links[output]) ? links[output] : throw new ArgumentException(LinearModel.Overflow("the row"));
    }

    internal void ProbabilitiesOf(EncodedRow row, Span<double> destination)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(destination.Length, Schema.ClassLabels.Count > 0 ? Schema.ClassLabels.Count : throw HasNoClasses());
        if (HasSeveralOutputs)
        {
            MeansOf(row, destination);
            return;
        }

        destination[1] = MeanOf(row);
        destination[0] = 1 - destination[1];
    }

    internal void ResponsesOf(EncodedRow row, Span<double> destination)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(destination.Length, Schema.ResponseNames.Count > 0 ? Schema.ResponseNames.Count : throw HasOneResponse());
        MeansOf(row, destination);
    }

    internal ArgumentException RefuseMissing(string column) =>
        new($"'{column}' is missing, and the model was fitted to rows with no missing value. To use the mean of those rows in its place, score with SlopeModel.{nameof(WithMissingFilled)}().");

    private void MeansOf(EncodedRow row, Span<double> destination)
    {
        Linear.LinearOfRow(row.Values, row.PlaceOfTerm, row.Offset, destination);
        if (!Linear.TryMeansOfRow(destination))
        {
            throw new ArgumentException(LinearModel.Overflow("the row"));
        }
    }

    private EncodedRow Checked(ReadOnlySpan<double> row, double? offset)
    {
        Predictions.RequireOffsets(this, offset is not null, nameof(offset));
        if (row.Length != Fit.Features)
        {
            string indicators = Categories is [var first, ..] ? $" The category '{first.Name}' takes an indicator for each level. {nameof(CreateScorer)} and {nameof(PredictRecord)} make those for you." : "";
            throw new ArgumentException($"The model has {Fit.Features} features, but the row has {row.Length}.{indicators}", nameof(row));
        }

        foreach (int feature in FeatureOfTerm)
        {
            if (double.IsInfinity(row[feature]) || (double.IsNaN(row[feature]) && !FillsMissingWithMeans))
            {
                throw double.IsNaN(row[feature]) ? RefuseMissing(Schema.Names[feature]) : new ArgumentException($"'{Schema.Names[feature]}' is infinite.", nameof(row));
            }
        }

        return double.IsFinite(offset ?? 0) ? new EncodedRow(row, FeatureOfTerm, offset ?? 0) : throw new ArgumentException("The offset is not a finite number.", nameof(offset));
    }
}
