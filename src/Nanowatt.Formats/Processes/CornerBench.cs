using Nanowatt.Formats.Spice;
using Nanowatt.Processes;
using Nanowatt.Processes.Measured;

namespace Nanowatt.Formats.Processes;

/// <summary>One corner under measurement: its simulator, and the tables as they fill.</summary>
internal sealed class CornerBench(ProcessTables plan, string corner, Ngspice simulator)
{
    public DesignRules Rules => plan.Rules;

    public Axes Axes => plan.Axes;

    public Dictionary<string, double[][]> Tables { get; } =
        TableKeys
            .All(plan.Axes)
            .ToDictionary(
                table => table.Key,
                table => Array.ConvertAll(plan.Axes.Temperatures, _ => new double[table.Count])
            );

    /// <summary>Every supply at every temperature.</summary>
    public IReadOnlyList<SupplyPoint> Points { get; } =
    [
        .. plan
            .Axes.Temperatures.Index()
            .SelectMany(celsius =>
                plan.Axes.Supplies.Select((volts, i) => new SupplyPoint(celsius.Index, i, celsius.Item, volts))
            ),
    ];

    public double this[string key, SupplyPoint point]
    {
        get => Tables[key][point.Row][point.Column];
        set => Tables[key][point.Row][point.Column] = value;
    }

    /// <summary>The command that sets the temperature.</summary>
    public static string Heat(double celsius) => Netlist.Format($"option temp={celsius}");

    /// <summary>A circuit with nothing in it but the corner's cards, and any further lines like theirs.</summary>
    public Netlist NewCircuit(params IEnumerable<string> further) =>
        new Netlist(plan.Cards, Rules).Load(corner, simulator.Models, further);

    public Waves[] Run(Netlist circuit, IEnumerable<Analysis> analyses) => simulator.Run(circuit, [.. analyses]);
}

/// <summary>A supply and a temperature, with their place in a table.</summary>
internal sealed record SupplyPoint(int Row, int Column, double Celsius, double Supply)
{
    /// <summary>The commands that set the temperature and the source vdd.</summary>
    public string[] Commands => [CornerBench.Heat(Celsius), Netlist.Format($"alter vdd {Supply}")];

    public NanowattException Fails(string what) =>
        new($"{what} at {this}. Leave that supply out of points_v, or check the devices' names and sizes.");

    public override string ToString() => Invariant($"{Supply} V and {Celsius} °C");
}
