using Nanowatt.Circuits;

namespace Nanowatt.Blocks.Converters.Pipeline.Sizing;

/// <summary>The gates that clock the stages, line up and add their codes, and calibrate them.</summary>
internal sealed class LogicDesign
{
    // Everything is pipelined to this many FO4 delays between flip-flops.
    private const double Depth = 16;

    // A gate with random data rises in one clock of four.
    private const double Activity = 0.25;

    // A stage has four phases, each with a driver as strong as the generator.
    private const double ClockDrivers = 4 * ClockDesign.GeneratorLoad;

    // Each side has switches to the input, the references and the common mode; bootstrapping doubles their charge.
    private const double Switches = 12;

    // A coefficient has bits below the output's, and the estimator keeps more again.
    private const int GuardBits = 4;
    private const int EstimatorBits = 16;

    public LogicDesign(PipelineCircuit circuit)
    {
        var design = circuit.Design;
        var layout = circuit.Layout;
        int stages = layout.Stages.Length;

        // A stage's code waits half a clock for each stage behind it.
        double waiting = layout.Stages.Select((shape, at) => (int.Log2(shape.TopCode) + 2) * (stages - at) / 2.0).Sum();
        double flipFlops = circuit.Comparators + waiting + design.Bits;
        double data = (flipFlops * Logic.FlipFlop) + (design.Bits * Logic.FullAdder);
        double clocked = (flipFlops * Logic.FlipFlopClock) + (stages * ClockDrivers);

        // Each calibrated stage looks up its level and adds it, and one multiplier takes out the gain. The estimator
        // works only at power-up, unless it tracks.
        int word = design.Bits + GuardBits;
        double adder = Logic.FullAdder + Logic.FlipFlop + Logic.Multiplexer;
        double correcting = (2 * layout.Split * word * adder) + Logic.Multiplier(word, design.Bits);
        double estimating = 2 * layout.Split * (word + EstimatorBits) * adder;
        double stored = layout.Coefficients * (word + EstimatorBits) * Logic.FlipFlop;
        bool calibrates = design.Calibrates && design.CalibrationOnChip;
        double gates = data + (stages * ClockDrivers) + (calibrates ? correcting + estimating + stored : 0);

        Gates = new Logic(circuit.Process, design.Supply, gates, Depth, 1 / design.SampleRate);
        double switches = Switches * circuit.Stages.Sum(stage => stage.Switch.GateCapacitance);
        LeastCapacitance = ((((Activity * data) + clocked) * Gates.CycleCapacitance) + switches) / stages;
        Capacitance = design.LogicCapacitance ?? LeastCapacitance;
        CalibrationEnergy = calibrates
            ? Activity * (correcting + (design.Tracks ? estimating : 0)) * Gates.CycleEnergy
            : 0;
    }

    public Logic Gates { get; }

    /// <summary>What each stage recharges in a conversion.</summary>
    public double Capacitance { get; }

    public double LeastCapacitance { get; }

    /// <summary>The joules of correcting one conversion.</summary>
    public double CalibrationEnergy { get; }
}
