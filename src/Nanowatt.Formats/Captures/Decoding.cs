using Nanowatt.Measurements;
using Nanowatt.Measurements.Linearity;

namespace Nanowatt.Formats.Captures;

/// <summary>Turns words of a stated coding into codes that rise with the input.</summary>
internal static class Decoding
{
    public static Capture Apply(Capture capture, Coding coding)
    {
        double[] words = capture.Samples.ToArray();
        double[] known = Array.FindAll(words, double.IsFinite);
        if (known.Length == 0 || !Array.TrueForAll(known, word => double.IsInteger(word) && Math.Abs(word) <= 1L << 32))
        {
            throw new NanowattException(
                capture.Name,
                "its values are not whole words of up to 32 bits, so they have no coding. "
                    + "Leave out --coding, or choose another --column."
            );
        }

        int bits = CodeRange.Holding(known.Min(), known.Max(), capture.Bits, null).Bits;
        long mask = (1L << bits) - 1;
        long half = 1L << (bits - 1);
        bool signed = coding is Coding.TwosComplement or Coding.Signed;
        double Decode(long word)
        {
            // Above the word there may be nothing, or copies of its sign.
            long above = word >> bits;
            bool extendsSign = (word & half) != 0 && (word < 0 ? above == -1 : signed && long.IsPow2(above + 1));
            if (above != 0 && !extendsSign)
            {
                throw new NanowattException(
                    capture.Name,
                    Invariant($"the word {word} does not fit in {bits} bits. ")
                        + "Check --bits; for left-justified words, give their whole width."
                );
            }

            word &= mask;
            for (int shift = 1; coding == Coding.Gray && shift < bits; shift *= 2)
            {
                word ^= word >> shift;
            }

            return signed ? (word ^ half) - half : word;
        }

        // A signed signal that stays above 0 is smooth as it is, and its highest bit in use is not the sign.
        if (signed && capture.Bits is null && known.Min() >= 0 && Roughness.Of(words) < 0.01)
        {
            return capture;
        }

        return capture with
        {
            Samples = Array.ConvertAll(words, word => double.IsFinite(word) ? Decode((long)word) : double.NaN),
            LowestCode = signed ? -half : 0,
        };
    }
}
