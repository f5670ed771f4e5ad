namespace Slope.Data;

internal static class ParquetTable
{
    public static Stream AsText(Reading reading, Stream bytes) => throw reading.Error($"Parquet ({bytes.Length} bytes) cannot be read yet.");
}
