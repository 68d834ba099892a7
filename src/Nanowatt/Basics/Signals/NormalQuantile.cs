using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Nanowatt.Signals;

/// <summary>
/// Turns uniform bits into standard normal values through the inverse distribution function, to within 0.0005.
/// </summary>
internal static class NormalQuantile
{
    // With q the two-sided tail probability, |z| is smooth in t = sqrt(1 - log2 q). Both polynomials are
    // least-squares fits. Only correctly rounded operations are used, so every processor gives the same bits.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Of(Vector512<uint> bits)
    {
        var tail = Vector512
            .ConvertToSingle(((bits & Vector512.Create(0x00FFFFFFu)) | Vector512<uint>.One).AsInt32())
            .AsInt32();
        var mantissa =
            ((tail & Vector512.Create(0x007FFFFF)) | Vector512.Create(0x3F800000)).AsSingle() - Vector512<float>.One;
        var square = Vector512.ConvertToSingle(Vector512.Create(127 + 25) - (tail >> 23));

        var log = Vector512.FusedMultiplyAdd(mantissa, Vector512.Create(-0.04584248f), Vector512.Create(0.19439043f));
        log = Vector512.FusedMultiplyAdd(mantissa, log, Vector512.Create(-0.41539777f));
        log = Vector512.FusedMultiplyAdd(mantissa, log, Vector512.Create(0.70867494f));
        log = Vector512.FusedMultiplyAdd(mantissa, log, Vector512.Create(-1.44182512f));
        var t = Vector512.Sqrt(Vector512.FusedMultiplyAdd(mantissa, log, square)) - Vector512<float>.One;

        var z = Vector512.FusedMultiplyAdd(t, Vector512.Create(-0.00038492232f), Vector512.Create(0.0057811851f));
        z = Vector512.FusedMultiplyAdd(t, z, Vector512.Create(-0.036127490f));
        z = Vector512.FusedMultiplyAdd(t, z, Vector512.Create(0.12598720f));
        z = Vector512.FusedMultiplyAdd(t, z, Vector512.Create(-0.29113388f));
        z = Vector512.FusedMultiplyAdd(t, z, Vector512.Create(1.7300223f));
        return (t * z) ^ (bits & Vector512.Create(0x80000000u)).AsSingle();
    }
}
