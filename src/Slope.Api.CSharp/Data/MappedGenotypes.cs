using System.IO.MemoryMappedFiles;
using Slope.Core;
using Slope.Core.Inputs;

namespace Slope;

/// <summary>
/// Packed genotypes in a file, variant after variant, which the system pages in as they are read. The mapping outlives the
/// stream, and ends when this object is collected.
/// </summary>
internal sealed class MappedGenotypes : IGenotypeCalls
{
    private readonly MemoryMappedViewAccessor view;
    private readonly long start;
    private readonly int bytesPerVariant;

    public MappedGenotypes(FileStream file, long start, int samples, int variants)
    {
        using var map = MemoryMappedFile.CreateFromFile(file, null, 0, MemoryMappedFileAccess.Read, HandleInheritability.None, leaveOpen: true);
        (this.start, bytesPerVariant, Variants) = (start, BytesFor(samples), variants);
        view = map.CreateViewAccessor(0, start + ((long)bytesPerVariant * variants), MemoryMappedFileAccess.Read);
    }

    public int Variants { get; }

    public static int BytesFor(int samples) => Genotypes.bytesFor(samples);

    public unsafe ReadOnlySpan<byte> Calls(int column)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)column, (uint)Variants);
        return new((byte*)view.SafeMemoryMappedViewHandle.DangerousGetHandle() + start + ((long)column * bytesPerVariant), bytesPerVariant);
    }
}
