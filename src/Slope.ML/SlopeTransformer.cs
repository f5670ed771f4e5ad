using System.Runtime.InteropServices;
using Microsoft.FSharp.Core;

namespace Slope.ML;

/// <summary>
/// Adds a Score column, for classes also PredictedLabel, and for a Boolean label also Probability. It scores with ML.NET's own linear
/// model and is saved as that, so a saved pipeline loads without Slope, and no longer has <see cref="Model"/> or <see cref="Tuning"/>.
/// It never changes, and is safe to share between threads.
/// </summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class SlopeTransformer : ISingleFeaturePredictionTransformer<SlopeModel>, IDynamicInterfaceCastable
{
    private readonly TrainingColumns columns;
    private readonly string[] absentClasses;
    private readonly ITransformer scorer;

    internal SlopeTransformer(SlopeModel model, TuneResult? tuning, TrainingColumns columns, ClassKeys? keys)
    {
        (Model, Tuning, this.columns) = (model, tuning, columns);
        FeatureColumnType = new VectorDataViewType(NumberDataViewType.Single, model.FeatureNames.Count);
        absentClasses = [.. keys?.Names.Except(model.ClassLabels) ?? []];
        scorer = model.Family switch
        {
            Family.Gaussian => LinearScorer.Identity(LinearPredictor.Of(model), columns.Features),
            Family.Binomial => LinearScorer.Logistic(LinearPredictor.Of(model), columns.Features),
            Family.Multinomial => ConstructedScorer.Softmax(LinearPredictor.OfClasses(model, keys!.Names), columns.Features, keys.Column),
            _ => ConstructedScorer.Exponential(LinearPredictor.Of(model), columns.Features),
        };
    }

    /// <summary>
    /// The fit, in double precision and with its certificate. Its features are named after the vector's slots, and its classes after
    /// the label's key values; a name that is empty or repeated gets its number from 1, as in Size#3. A class that no training row
    /// had is not among them, but keeps its slot in Score, with a probability of 0.
    /// </summary>
    public SlopeModel Model { get; }

    /// <summary>The cross-validation that chose the penalty, or null if the penalty was given.</summary>
    public TuneResult? Tuning { get; }

    /// <summary>The name of the column that it scores.</summary>
    public string FeatureColumnName => columns.Features;

    /// <summary>The type that this column must have.</summary>
    public DataViewType FeatureColumnType { get; }

    internal string Printed => ToString();

    bool ITransformer.IsRowToRowMapper => scorer.IsRowToRowMapper;

    /// <inheritdoc/>
    public IDataView Transform(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);

        // The scorer checks the type of the features only when it is asked for its schema.
        GetOutputSchema(input.Schema);
        return scorer.Transform(input);
    }

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => scorer.GetOutputSchema(inputSchema);

    /// <summary>The columns, and a summary of the tuning or else of the model.</summary>
    public override string ToString()
    {
        const int Listed = 5;
        string absent = absentClasses.Length == 0 ? "" : $" Never predicted, as no training row had them: {Printing.List(absentClasses, Listed)}.";
        return $"{Printing.Plain($"Predicts {columns}.{absent}")}\n  {Tuning?.ToString() ?? Model.ToString()}";
    }

    IRowToRowMapper ITransformer.GetRowToRowMapper(DataViewSchema inputSchema) => scorer.GetRowToRowMapper(inputSchema);

    void ICanSaveModel.Save(ModelSaveContext ctx) => scorer.Save(ctx);

    bool IDynamicInterfaceCastable.IsInterfaceImplemented(RuntimeTypeHandle interfaceType, bool throwIfNotImplemented) => PredictorInterface.Is(interfaceType);

    RuntimeTypeHandle IDynamicInterfaceCastable.GetInterfaceImplementation(RuntimeTypeHandle interfaceType) => PredictorInterface.Implementation;
}
