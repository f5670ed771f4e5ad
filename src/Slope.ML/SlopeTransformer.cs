using Microsoft.ML;
using Microsoft.ML.Data;

namespace Slope.ML;

/// <summary>
/// Adds a Score column, and for two classes also PredictedLabel and Probability. It is saved as ML.NET's own linear
/// model, so a saved pipeline loads without Slope, and no longer has <see cref="Model"/> or <see cref="Tuning"/>.
/// </summary>
public sealed class SlopeTransformer : ITransformer
{
    private readonly ITransformer scorer;

    internal SlopeTransformer(SlopeModel model, TuneResult? tuning, ITransformer scorer) => (Model, Tuning, this.scorer) = (model, tuning, scorer);

    /// <summary>The fit, in double precision and with its certificate. Its features are named after the vector's slots.</summary>
    public SlopeModel Model { get; }

    /// <summary>The cross-validation that chose the penalty, or null if the penalty was given.</summary>
    public TuneResult? Tuning { get; }

    bool ITransformer.IsRowToRowMapper => scorer.IsRowToRowMapper;

    /// <inheritdoc/>
    public IDataView Transform(IDataView input) => scorer.Transform(input);

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => scorer.GetOutputSchema(inputSchema);

    IRowToRowMapper ITransformer.GetRowToRowMapper(DataViewSchema inputSchema) => scorer.GetRowToRowMapper(inputSchema);

    void ICanSaveModel.Save(ModelSaveContext ctx) => scorer.Save(ctx);
}
