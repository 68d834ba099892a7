using Nanowatt.Chains;
using Nanowatt.Parameters;
using Nanowatt.Sources;

namespace Nanowatt.Blocks.Sensors.Resistive;

/// <summary>A sensor that turns a current into a voltage through a resistance that follows some quantity.</summary>
internal abstract record ResistiveSensorParameters : BlockParameters
{
    [Parameter("The excitation; its peak, if it alternates.", Unit = "A", Min = 1e-10, Max = 1e-2)]
    public double Current { get; init; }

    [Parameter("The excitation's frequency; 0 for direct current.", Unit = "Hz", Max = 1e5)]
    public double Frequency { get; init; }

    [Parameter(
        "The precision resistor that the chain measures first, after a short, to learn its own gain and offset.",
        Unit = "Ω",
        Min = 1e-3,
        Max = 1e9
    )]
    public double Reference { get; init; }

    [Parameter("The time that each reading takes, those two included.", Unit = "s", Min = 0.02, Max = 100)]
    public double Window { get; init; } = 0.25;

    [Parameter("The supply of the current source.", Unit = "V", Min = 0.3, Max = 15)]
    public double Supply { get; init; } = 1.8;

    public abstract override string InputUnit { get; }

    public override double MinimumInputRate => Math.Max(1000, 4 * Frequency);

    /// <summary>What it measures, and the unit as JSON keys end in it.</summary>
    public abstract (string Name, string Suffix) Measurand { get; }

    /// <summary>The resistance that the current flows through, and that adds thermal noise.</summary>
    public abstract double Load { get; }

    /// <summary>How many equal currents the supply gives.</summary>
    public virtual int Branches => 1;

    /// <summary>The output voltage for each ampere of excitation.</summary>
    public abstract double Ohms(double quantity);

    /// <summary>The inverse of <see cref="Ohms"/>.</summary>
    public abstract double QuantityOf(double ohms);

    internal override IReadOnlyList<Port> Drives => [SensorLink.Port];

    public override string? Conflict()
    {
        if (Current * Load > Supply)
        {
            return "the supply cannot drive this current through the sensor. Lower current.";
        }

        if (Frequency > 0 && Frequency * Window < 4)
        {
            return "a reading holds under four cycles of the excitation. Lengthen window, or raise frequency.";
        }

        return null;
    }

    public override Block Build(BlockContext context) => new ResistiveSensor(this, context);
}

[BlockType(
    "thermistor",
    BlockRole.Sensor,
    "An NTC thermistor against a fixed resistor, with the same current through each."
)]
internal sealed record ThermistorParameters : ResistiveSensorParameters
{
    private const double Freezing = 273.15;
    private const double Rated = Freezing + 25;

    public ThermistorParameters() => (Current, Reference) = (1.5e-6, 2.5e3);

    [Parameter("The thermistor's resistance at 25 °C.", Unit = "Ω", Min = 1, Max = 1e8)]
    public double Resistance { get; init; } = 10e3;

    [Parameter("Its B constant.", Unit = "K", Min = 100, Max = 1e4)]
    public double Beta { get; init; } = 3950;

    [Parameter("The fixed resistor, which centres the range.", Unit = "Ω", Max = 1e8)]
    public double Balance { get; init; } = 7.5e3;

    public override string InputUnit => "°C";

    internal override SourceParameters UsualSource => new TemperatureSource();

    public override (string, string) Measurand => ("temperature", "degc");

    public override double Load => Resistance + Balance;

    public override int Branches => 2;

    public override double Ohms(double quantity) =>
        (Resistance * Math.Exp(Beta * ((1 / Math.Max(100, quantity + Freezing)) - (1 / Rated)))) - Balance;

    public override double QuantityOf(double ohms) =>
        (1 / ((1 / Rated) + (Math.Log(Math.Max(1e-3, (ohms + Balance) / Resistance)) / Beta))) - Freezing;
}

[BlockType("pressure-bridge", BlockRole.Sensor, "A piezoresistive pressure bridge, fed with a current.")]
internal sealed record PressureBridgeParameters : ResistiveSensorParameters
{
    public PressureBridgeParameters() => (Current, Reference) = (20e-6, 15);

    [Parameter("The resistance of each arm.", Unit = "Ω", Min = 1, Max = 1e8)]
    public double Resistance { get; init; } = 5e3;

    [Parameter("The pressure at which the arms have changed by 1 %.", Unit = "Pa", Min = 1, Max = 1e10)]
    public double Stiffness { get; init; } = 50e3;

    public override string InputUnit => "Pa";

    internal override SourceParameters UsualSource => new PressureSource();

    public override (string, string) Measurand => ("pressure", "pa");

    public override double Load => Resistance;

    public override double Ohms(double quantity) => Resistance * 0.01 * quantity / Stiffness;

    public override double QuantityOf(double ohms) => Stiffness * ohms / (0.01 * Resistance);
}

[BlockType(
    "bioimpedance",
    BlockRole.Sensor,
    "Four-electrode impedance: one pair drives an alternating current through the tissue, "
        + "and the other senses the voltage."
)]
internal sealed record BioimpedanceParameters : ResistiveSensorParameters
{
    public BioimpedanceParameters() => (Current, Frequency, Reference) = (10e-6, 470, 500);

    [Parameter(
        "The impedance of each electrode. It adds noise and needs voltage, but is not in the reading.",
        Unit = "Ω",
        Max = 1e9
    )]
    public double ElectrodeImpedance { get; init; } = 20e3;

    public override string InputUnit => "Ω";

    internal override SourceParameters UsualSource => new ImpedanceSource();

    public override (string, string) Measurand => ("impedance", "ohm");

    public override double Load => 2 * ElectrodeImpedance;

    public override double Ohms(double quantity) => quantity;

    public override double QuantityOf(double ohms) => ohms;
}
