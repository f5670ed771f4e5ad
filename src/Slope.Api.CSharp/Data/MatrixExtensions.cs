using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;

namespace Slope;

/// <summary>Data sets from Math.NET matrices.</summary>
public static class MatrixExtensions
{
    /// <summary>Copies a matrix that has a row for each observation. A sparse matrix stays sparse.</summary>
    /// <param name="matrix">The features.</param>
    /// <param name="response">The response, or null for rows that are only to be predicted.</param>
    /// <param name="options">Names, weights and the like.</param>
    public static Dataset ToDataset(this Matrix<double> matrix, IEnumerable<double>? response, DatasetOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        double[]? values = response?.ToArray();
        if (matrix.Storage.IsDense)
        {
            return Dataset.FromColumns(matrix.ToColumnArrays(), values, options);
        }

        // The compressed rows of the transpose are the compressed columns of the matrix.
        Matrix<double> transpose = Matrix<double>.Build.Sparse(matrix.ColumnCount, matrix.RowCount);
        matrix.Transpose(transpose);
        var columns = (SparseCompressedRowMatrixStorage<double>)transpose.Storage;
        return Dataset.FromSparseColumns(matrix.RowCount, columns.RowPointers, columns.ColumnIndices[..columns.ValueCount], columns.Values[..columns.ValueCount], values, options);
    }
}
