using System.Numerics;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Digital.Registers;

/// <summary>One SPI frame, most significant bit first: a write flag, 7 bits of address and 16 of data.</summary>
/// <param name="Time">When the host sends it; -∞ for before the run.</param>
/// <param name="Frame">The bits that the host sends.</param>
internal readonly record struct Transaction(double Time, int Frame)
{
    public const int FrameBits = 24;

    private const int WriteFlag = 1 << (FrameBits - 1);

    public bool IsWrite => (Frame & WriteFlag) != 0;

    public Register Register => Register.At((Frame >> 16) & 0x7F);

    public int Data => Frame & 0xFFFF;

    /// <summary>How often a line that idles low rises to send these bits.</summary>
    public static int Rises(int bits) => BitOperations.PopCount((uint)(bits & ~(bits >> 1)));

    /// <summary>
    /// Reads and checks "NAME = VALUE", "read NAME" or a frame such as "0x820004", each with or without "TIME:" before
    /// it.
    /// </summary>
    public static Transaction Parse(string text) => NanowattException.At($"'{text}'", () => Read(text));

    private static Transaction Read(string text)
    {
        string[] parts = text.Split(':', 2, StringSplitOptions.TrimEntries);
        double time = parts.Length == 1 ? double.NegativeInfinity : Quantity.Parse(parts[0], "s");
        if (parts.Length > 1 && time < 0)
        {
            throw new NanowattException("its time is negative. For before the run, give no time.");
        }

        // A raw frame may hold any address and code; looking them up refuses those that do not exist.
        var transaction = new Transaction(time, Encode(parts[^1]));
        var register = transaction.Register;
        if (transaction.IsWrite)
        {
            register.ValueOf(transaction.Data);
        }

        return transaction;
    }

    private static int Encode(string command)
    {
        if (command.Split('=', 2, StringSplitOptions.TrimEntries) is [var name, var value])
        {
            var register = Register.Named(name);
            return WriteFlag | (register.Address << 16) | register.CodeOf(register.ValueOf(register.Parse(value)));
        }

        if (
            command.Split(' ', 2, StringSplitOptions.TrimEntries) is [var verb, var read]
            && verb.Equals("read", StringComparison.OrdinalIgnoreCase)
        )
        {
            return Register.Named(read).Address << 16;
        }

        // All six digits are asked for, since a frame with one missing would still be some other, legal frame.
        return
            command.Length == 2 + (FrameBits / 4) && char.IsLetter(command[1]) && Register.Number(command) is { } frame
            ? (int)frame
            : throw new NanowattException(
                "this is no transaction. Write it like \"2 s: AFE_GAIN = 66 dB\", \"read AFE_GAIN\" or, "
                    + "as a frame of six digits, \"0x820004\"."
            );
    }
}
