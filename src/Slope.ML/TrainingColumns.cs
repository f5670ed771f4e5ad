namespace Slope.ML;

/// <summary>The columns of a data view that a trainer reads.</summary>
internal sealed record TrainingColumns(string Label, string Features, string? Weight)
{
    /// <summary>The rows, and for the multinomial family the label's keys.</summary>
    public (Dataset Data, ClassKeys? Keys) Read(IDataView input, Family family, CancellationToken cancellationToken)
    {
        DataViewSchema.Column features = Find(input, Features, "feature", "a vector of Single with a known size", type => type is VectorDataViewType { Size: > 0 } vector && vector.ItemType == NumberDataViewType.Single);
        DataViewSchema.Column label = family == Family.Multinomial
            ? Find(input, Label, "label", "a key of UInt32, as MapValueToKey makes", type => type is KeyDataViewType && type.RawType == typeof(uint))
            : Scalar(input, Label, "label", family == Family.Binomial ? BooleanDataViewType.Instance : NumberDataViewType.Single);
        DataViewSchema.Column? weight = Weight is null ? null : Scalar(input, Weight, "weight", NumberDataViewType.Single);
        ClassKeys? keys = family == Family.Multinomial ? ClassKeys.Of(label) : null;

        using DataViewRowCursor cursor = input.GetRowCursor(weight is { } column ? [features, label, column] : [features, label]);
        ValueGetter<VBuffer<float>> getFeatures = cursor.GetGetter<VBuffer<float>>(features);
        Func<double> getLabel = keys is not null ? Getter<uint>(cursor, label, keys.IndexOf)
            : family == Family.Binomial ? Getter<bool>(cursor, label, value => value ? 1 : 0)
            : Getter<float>(cursor, label, value => value);
        Func<double>? getWeight = weight is null ? null : Getter<float>(cursor, weight.Value, value => value);

        List<string>? slotNames = AnnotatedNames.OfSlots(features);
        var rows = new FeatureRows(Features, ((VectorDataViewType)features.Type).Size, slotNames);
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

        if (labels.FindIndex(double.IsNaN) is >= 0 and int missing)
        {
            string remedy = keys is null ? "(NaN). Drop such rows with FilterRowsByMissingValues" : "(key 0, which a value that MapValueToKey has not seen becomes). Drop such rows with FilterRowsByKeyColumnFraction";
            throw new ArgumentException($"The label '{Label}' of the row at index {missing} is missing {remedy}.", nameof(input));
        }

        var options = new DatasetOptions
        {
            FeatureNames = slotNames,
            TargetName = Label,
            Weights = weights,
            ClassLabels = family == Family.Binomial ? [bool.FalseString, bool.TrueString] : keys?.Names,
        };
        return labels.Count > 0 ? (rows.ToMatrix().ToDataset(labels, options), keys) : throw new ArgumentException("The data has no rows to fit.", nameof(input));
    }

    /// <inheritdoc/>
    public override string ToString() => $"'{Label}' from '{Features}'{(Weight is null ? "" : $", weighted by '{Weight}'")}";

    private static DataViewSchema.Column Scalar(IDataView input, string name, string role, DataViewType wanted) =>
        Find(input, name, role, wanted.ToString()!, wanted.Equals);

    /// <summary>The exception is the one that ML.NET raises for a schema that does not match.</summary>
    private static DataViewSchema.Column Find(IDataView input, string name, string role, string wanted, Func<DataViewType, bool> suits) =>
        input.Schema.GetColumnOrNull(name) is not { } column ? throw new ArgumentOutOfRangeException(nameof(input), $"The data has no {role} column '{name}'.")
        : suits(column.Type) ? column
        : throw new ArgumentOutOfRangeException(nameof(input), $"The {role} column '{name}' must be {wanted}, but it is {column.Type}.");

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
}
