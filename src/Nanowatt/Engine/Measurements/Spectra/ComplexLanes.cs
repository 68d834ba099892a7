using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Nanowatt.Measurements.Spectra;

/// <summary>Eight complex numbers: their real parts, then their imaginary parts.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct ComplexLanes(Vector512<double> re, Vector512<double> im)
{
    public readonly Vector512<double> Re = re;
    public readonly Vector512<double> Im = im;

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes operator +(ComplexLanes a, ComplexLanes b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes operator -(ComplexLanes a, ComplexLanes b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes operator *(ComplexLanes a, ComplexLanes b) =>
        new(
            Vector512.FusedMultiplyAdd(a.Re, b.Re, -(a.Im * b.Im)),
            Vector512.FusedMultiplyAdd(a.Re, b.Im, a.Im * b.Re)
        );

    /// <summary>One number, stored as its real and its imaginary part, in every lane.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes Broadcast(ref double parts) =>
        new(Vector512.Create(parts), Vector512.Create(Unsafe.Add(ref parts, 1)));

    /// <summary>a - i·b.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes MinusI(ComplexLanes a, ComplexLanes b) => new(a.Re + b.Im, a.Im - b.Re);

    /// <summary>a + i·b.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes PlusI(ComplexLanes a, ComplexLanes b) => new(a.Re - b.Im, a.Im + b.Re);

    /// <summary>
    /// Transposes, in place, the 8 by 8 matrix whose rows are every second vector of <paramref name="rows"/>.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Transpose(Span<Vector512<double>> rows)
    {
        if (Avx512F.IsSupported)
        {
            TransposeWhole(rows);
        }
        else if (Avx.IsSupported)
        {
            TransposeByQuarters(rows);
        }
        else
        {
            TransposeByCells(rows);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void TransposeWhole(Span<Vector512<double>> rows)
    {
        const byte Even = 0b10_00_10_00,
            Odd = 0b11_01_11_01;
        Vector512<double> a6 = Avx512F.UnpackLow(rows[12], rows[14]),
            a7 = Avx512F.UnpackHigh(rows[12], rows[14]);
        Vector512<double> a4 = Avx512F.UnpackLow(rows[8], rows[10]),
            a5 = Avx512F.UnpackHigh(rows[8], rows[10]);
        Vector512<double> a2 = Avx512F.UnpackLow(rows[4], rows[6]),
            a3 = Avx512F.UnpackHigh(rows[4], rows[6]);
        Vector512<double> a0 = Avx512F.UnpackLow(rows[0], rows[2]),
            a1 = Avx512F.UnpackHigh(rows[0], rows[2]);
        Vector512<double> b0 = Avx512F.Shuffle4x128(a0, a2, Even),
            b2 = Avx512F.Shuffle4x128(a0, a2, Odd);
        Vector512<double> b1 = Avx512F.Shuffle4x128(a1, a3, Even),
            b3 = Avx512F.Shuffle4x128(a1, a3, Odd);
        Vector512<double> b4 = Avx512F.Shuffle4x128(a4, a6, Even),
            b6 = Avx512F.Shuffle4x128(a4, a6, Odd);
        Vector512<double> b5 = Avx512F.Shuffle4x128(a5, a7, Even),
            b7 = Avx512F.Shuffle4x128(a5, a7, Odd);
        (rows[0], rows[8]) = (Avx512F.Shuffle4x128(b0, b4, Even), Avx512F.Shuffle4x128(b0, b4, Odd));
        (rows[2], rows[10]) = (Avx512F.Shuffle4x128(b1, b5, Even), Avx512F.Shuffle4x128(b1, b5, Odd));
        (rows[4], rows[12]) = (Avx512F.Shuffle4x128(b2, b6, Even), Avx512F.Shuffle4x128(b2, b6, Odd));
        (rows[6], rows[14]) = (Avx512F.Shuffle4x128(b3, b7, Even), Avx512F.Shuffle4x128(b3, b7, Odd));
    }

    [MethodImpl(AggressiveInlining)]
    private static void TransposeByQuarters(Span<Vector512<double>> rows)
    {
        // Each quarter is transposed, and the two off the diagonal change places.
        var halves = MemoryMarshal.Cast<Vector512<double>, Vector256<double>>(rows);
        TransposeQuarter(halves);
        TransposeQuarter(halves[1..]);
        TransposeQuarter(halves[16..]);
        TransposeQuarter(halves[17..]);
        for (int row = 0; row < 16; row += 4)
        {
            (halves[row + 1], halves[row + 16]) = (halves[row + 16], halves[row + 1]);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void TransposeByCells(Span<Vector512<double>> rows)
    {
        var cells = MemoryMarshal.Cast<Vector512<double>, double>(rows);
        for (int row = 1; row < 8; row++)
        {
            for (int column = 0; column < row; column++)
            {
                (cells[(16 * row) + column], cells[(16 * column) + row]) = (
                    cells[(16 * column) + row],
                    cells[(16 * row) + column]
                );
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void TransposeQuarter(Span<Vector256<double>> rows)
    {
        Vector256<double> c = Avx.UnpackLow(rows[8], rows[12]),
            d = Avx.UnpackHigh(rows[8], rows[12]),
            a = Avx.UnpackLow(rows[0], rows[4]),
            b = Avx.UnpackHigh(rows[0], rows[4]);
        (rows[0], rows[4], rows[8], rows[12]) = (
            Avx.Permute2x128(a, c, 0x20),
            Avx.Permute2x128(b, d, 0x20),
            Avx.Permute2x128(a, c, 0x31),
            Avx.Permute2x128(b, d, 0x31)
        );
    }
}
