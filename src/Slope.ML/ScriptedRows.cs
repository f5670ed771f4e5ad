namespace Slope.ML;

/// <summary>Made-up rows that steer one of ML.NET's trainers to given coefficients.</summary>
internal static class ScriptedRows
{
    /// <summary>A name for the label that cannot be that of the features.</summary>
    public static string LabelBeside(string featureColumn) => featureColumn + ".Label";

    public static IDataView Of<TLabel>(MLContext ml, string featureColumn, TLabel label, params float[][] rows)
    {
        var schema = SchemaDefinition.Create(typeof(Row<TLabel>));
        schema[nameof(Row<>.Label)].ColumnName = LabelBeside(featureColumn);
        SchemaDefinition.Column features = schema[nameof(Row<>.Features)];
        (features.ColumnName, features.ColumnType) = (featureColumn, new VectorDataViewType(NumberDataViewType.Single, rows[0].Length));
        return ml.Data.LoadFromEnumerable(Array.ConvertAll(rows, row => new Row<TLabel> { Features = row, Label = label }), schema);
    }

    private sealed class Row<TLabel>
    {
        public float[] Features { get; set; } = [];

        public TLabel? Label { get; set; }
    }
}
