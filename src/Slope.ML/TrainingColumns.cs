using Microsoft.ML;
using Microsoft.ML.Data;

namespace Slope.ML;

/// <summary>The columns of a data view that a trainer reads.</summary>
internal sealed record TrainingColumns(string Label, string Features, string? Weight)
{
    public Dataset Read(IDataView input, Family family, CancellationToken cancellationToken)
    {
        bool isBinary = family == Family.Binomial;
        DataViewSchema.Column features = Find(input, Features, "feature", "a vector of Single with a known size", type => type is VectorDataViewType { Size: > 0 } vector && vector.ItemType == NumberDataViewType.Single);
        DataViewSchema.Column label = Scalar(input, Label, "label", isBinary ? BooleanDataViewType.Instance : NumberDataViewType.Single);
        DataViewSchema.Column? weight = Weight is null ? null : Scalar(input, Weight, "weight", NumberDataViewType.Single);

        using DataViewRowCursor cursor = input.GetRowCursor(weight is { } column ? [features, label, column] : [features, label]);
        ValueGetter<VBuffer<float>> getFeatures = cursor.GetGetter<VBuffer<float>>(features);
        Func<double> getLabel = isBinary ? Getter<bool>(cursor, label, value => value ? 1 : 0) : Getter<float>(cursor, label, value => value);
        Func<double>? getWeight = weight is null ? null : Getter<float>(cursor, weight.Value, value => value);

        var rows = new FeatureRows(((VectorDataViewType)features.Type).Size);
        List<double> labels = [];
        List<double>? weights = weight is null ? null : [];
        VBuffer<float> row = default;
        while (cursor.MoveNext())
        {
            cancellationToken.ThrowIfCancellationRequested();
            getFeatures(ref row);
            rows.Add(row);
            labels.Add(getLabel());
            weights?.Add(getWeight!());
        }

        var options = new DatasetOptions { FeatureNames = SlotNames(features), TargetName = Label, Weights = weights, ClassLabels = isBinary ? [bool.FalseString, bool.TrueString] : null };
        return labels.Count > 0 ? rows.ToMatrix().ToDataset(labels, options) : throw new ArgumentException("The data has no rows to fit.", nameof(input));
    }

    private static DataViewSchema.Column Scalar(IDataView input, string name, string role, DataViewType wanted) =>
        Find(input, name, role, wanted.ToString()!, wanted.Equals);

    private static DataViewSchema.Column Find(IDataView input, string name, string role, string wanted, Func<DataViewType, bool> suits) =>
        input.Schema.GetColumnOrNull(name) is not { } column ? throw new ArgumentException($"The data has no {role} column '{name}'.", nameof(input))
        : suits(column.Type) ? column
        : throw new ArgumentException($"The {role} column '{name}' must be {wanted}, but it is {column.Type}.", nameof(input));

    private static Func<double> Getter<T>(DataViewRow row, DataViewSchema.Column column, Func<T, double> convert)
        where T : struct
    {
        ValueGetter<T> get = row.GetGetter<T>(column);
        return () =>
        {
            T value = default;
            get(ref value);
            return convert(value);
        };
    }

    /// <summary>Slot names may be empty or repeated, and feature names may not. Such a slot gets its number, from 1.</summary>
    private static List<string>? SlotNames(DataViewSchema.Column features)
    {
        if (!features.HasSlotNames())
        {
            return null;
        }

        VBuffer<ReadOnlyMemory<char>> slots = default;
        features.GetSlotNames(ref slots);
        List<string> names = [];
        HashSet<string> taken = [""];
        foreach (ReadOnlyMemory<char> slot in slots.DenseValues())
        {
            string name = slot.ToString();
            names.Add(taken.Add(name) ? name : FormattableString.Invariant($"{name}#{names.Count + 1}"));
        }

        return names;
    }
}
