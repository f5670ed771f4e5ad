using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;

namespace Slope.ML;

/// <summary>Gathers the nonzeros of feature vectors, so that memory never follows rows × features for sparse ones.</summary>
internal sealed class FeatureRows(string vectorName, int features, IReadOnlyList<string>? slotNames)
{
    /// <summary>ML.NET chooses a form for each row by itself, so the share of nonzeros decides for the matrix.</summary>
    private const double DenseShare = 1.0 / 3;

    private readonly List<int> rowStarts = [0];
    private readonly List<int> columns = [];
    private readonly List<double> values = [];

    public void Add(in VBuffer<float> row)
    {
        if (row.Length != features)
        {
            throw new ArgumentException($"The row at index {rowStarts.Count - 1} has {row.Length} features, but the type of the column '{vectorName}' has {features}.");
        }

        ReadOnlySpan<float> stored = row.GetValues();
        ReadOnlySpan<int> indices = row.GetIndices();
        for (int entry = 0; entry < stored.Length; entry++)
        {
            if (stored[entry] != 0)
            {
                int slot = row.IsDense ? entry : indices[entry];
                columns.Add(slot);
                values.Add(float.IsFinite(stored[entry]) ? stored[entry] : throw NotFinite(slot, stored[entry]));
            }
        }

        rowStarts.Add(values.Count);
    }

    public Matrix<double> ToMatrix()
    {
        int rows = rowStarts.Count - 1;
        var storage = SparseCompressedRowMatrixStorage<double>.OfCompressedSparseRowFormat(rows, features, values.Count, [.. rowStarts], [.. columns], [.. values]);
        Matrix<double> sparse = Matrix<double>.Build.Sparse(storage);
        return values.Count < DenseShare * rows * features ? sparse : Matrix<double>.Build.DenseOfMatrix(sparse);
    }

    private ArgumentException NotFinite(int slot, float value)
    {
        string feature = slotNames is null ? $"in slot {slot} of '{vectorName}'" : $"'{slotNames[slot]}'";
        string fault = float.IsNaN(value) ? "missing (NaN). Fill it in with ReplaceMissingValues, or drop such rows with FilterRowsByMissingValues" : "infinite";
        return new ArgumentException($"The feature {feature} of the row at index {rowStarts.Count - 1} is {fault}.");
    }
}
