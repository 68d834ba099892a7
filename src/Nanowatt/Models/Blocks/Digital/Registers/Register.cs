using System.Globalization;
using Nanowatt.Circuits;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Digital.Registers;

/// <summary>
/// A 16-bit register that holds one setting. Code <paramref name="FirstCode"/> + k stands for
/// <paramref name="Values"/>[k].
/// </summary>
/// <param name="Address">Its 7-bit address.</param>
/// <param name="Name">Its name in a transaction.</param>
/// <param name="Control">The line that it drives; null for one that can only be read.</param>
/// <param name="Owner">The type of block that listens.</param>
/// <param name="Unit">The unit of its values.</param>
/// <param name="Values">What each legal code stands for.</param>
/// <param name="FirstCode">The lowest legal code.</param>
internal sealed record Register(
    int Address,
    string Name,
    Control? Control,
    string Owner,
    string Unit,
    double[] Values,
    int FirstCode = 0
)
{
    /// <summary>What ID reads: "NW" in ASCII.</summary>
    public const int Identity = 0x4E57;

    /// <summary>What a register reads while its block has, from the chain file, a value that no code gives.</summary>
    public const int NoCode = 0xFFFF;

    private const string Amplifier = "chopper-amplifier";
    private const string Stimulator = "stimulator";
    private const int MostListed = 8;

    /// <summary>
    /// The register map. The gains, and the corners at 110, 500 and 1150 Hz, are the published chip's.
    /// </summary>
    public static IReadOnlyList<Register> Map { get; } =
    [
        new(0x00, "ID", null, "", "", [Identity], Identity),
        new(0x01, "AFE_ENABLE", Circuits.Control.AmplifierOn, Amplifier, "", [0, 1]),
        new(0x02, "AFE_GAIN", Circuits.Control.Gain, Amplifier, "dB", [42, 48, 50, 53, 66, 71, 75, 80]),
        new(0x03, "AFE_LOW_PASS", Circuits.Control.LowPass, Amplifier, "Hz", [110, 150, 200, 270, 370, 500, 760, 1150]),
        new(0x04, "AFE_HIGH_PASS", Circuits.Control.HighPass, Amplifier, "Hz", [0, 0.05, 0.1, 0.5, 2, 10]),
        new(0x05, "AFE_CHOP", Circuits.Control.ChopFrequency, Amplifier, "Hz", [0, 2000, 4000, 8000]),
        new(0x06, "MUX_SELECT", Circuits.Control.Input, "multiplexer with `select` set", "", Steps(1, 8, 1), 1),
        new(0x07, "RLD_ACTIVE", Circuits.Control.ActiveDrive, "electrodes", "", [0, 1]),
        new(0x08, "ADC_ENABLE", Circuits.Control.ConverterOn, "gate", "", [0, 1]),
        new(0x09, "DAC_ENABLE", Circuits.Control.DacOn, "dac", "", [0, 1]),
        new(0x10, "STIM_ENABLE", Circuits.Control.StimulatorOn, Stimulator, "", [0, 1]),
        new(0x11, "STIM_AMPLITUDE", Circuits.Control.PulseAmplitude, Stimulator, "A", Steps(0, 1000, 1e6)),
        new(0x12, "STIM_WIDTH", Circuits.Control.PulseWidth, Stimulator, "s", Steps(20, 2000, 1e6), 20),
        new(0x13, "STIM_FREQUENCY", Circuits.Control.PulseFrequency, Stimulator, "Hz", Steps(1, 1000, 1), 1),
    ];

    private string Legal => Invariant($"codes {FirstCode} to {FirstCode + Values.Length - 1}{Meanings}");

    private string Meanings =>
        Values.Length switch
        {
            _ when Unit.Length == 0 => "",
            <= MostListed => $" ({string.Join(", ", Values.Select(Show))})",
            _ => $" ({Show(Values[0])} to {Show(Values[^1])}, in steps of {Show(Values[1] - Values[0])})",
        };

    public static Register Named(string name) =>
        Map.FirstOrDefault(register => register.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new NanowattException(
            $"there is no register '{name}'. {Spelling.Suggest(name, Map.Select(register => register.Name))}"
        );

    public static Register At(int address) =>
        Map.FirstOrDefault(register => register.Address == address)
        ?? throw new NanowattException(
            Invariant($"there is no register at address 0x{address:X2}. The addresses are ")
                + Invariant($"{string.Join(", ", Map.Select(register => Invariant($"{register.Address:X2}")))}.")
        );

    /// <summary>A whole number in decimal, or in hexadecimal after "0x"; null if the text is neither.</summary>
    public static uint? Number(string text)
    {
        bool hex = text.StartsWith("0x", StringComparison.OrdinalIgnoreCase);
        return uint.TryParse(
            hex ? text[2..] : text,
            hex ? NumberStyles.AllowHexSpecifier : NumberStyles.None,
            CultureInfo.InvariantCulture,
            out uint number
        )
            ? number
            : null;
    }

    /// <summary>What a write of this code sets.</summary>
    public double ValueOf(long code)
    {
        if (Control is null)
        {
            throw new NanowattException($"{Name} can only be read. Write it as: read {Name}");
        }

        if (code < FirstCode || code - FirstCode >= Values.Length)
        {
            string hint = Unit.Length == 0 ? "" : "; write a value with its unit";
            throw new NanowattException(Invariant($"{Name} has no code {code}. It takes {Legal}{hint}."));
        }

        return Values[code - FirstCode];
    }

    public int CodeOf(double value) =>
        Array.FindIndex(Values, known => Math.Abs(known - value) <= 1e-9 * known) is >= 0 and var index
            ? FirstCode + index
            : NoCode;

    /// <summary>
    /// The code for what a user typed: a bare number is the code itself, and one with a unit is the value.
    /// </summary>
    public long Parse(string text) =>
        text.ToLowerInvariant() switch
        {
            "on" when Values is [0, 1] => 1,
            "off" when Values[0] == 0 => 0,
            "dc" when Control == Circuits.Control.HighPass => 0,
            _ when Number(text) is { } code => code,
            [.., var last]
                when Unit.Length > 0
                    && char.IsLetter(last)
                    && CodeOf(Quantity.Parse(text, Unit)) is not NoCode and var code => code,
            _ => throw new NanowattException($"{Name} cannot be '{text}'. It takes {Legal}."),
        };

    public string Show(double value) =>
        Control is null ? Invariant($"0x{(int)value:X4}") : Quantity.Format(value, Unit, 4);

    private static double[] Steps(int first, int last, double divisor) =>
        [.. Enumerable.Range(first, last - first + 1).Select(code => code / divisor)];
}
