using Nanowatt.Blocks.Converters.Sar;
using Nanowatt.Signals;
using static Nanowatt.Formats.Exports.Verilog.ConverterModel;

namespace Nanowatt.Formats.Exports.Verilog;

/// <summary>A SAR's switch, decisions and weights, in the arithmetic of <see cref="SarSearch"/>.</summary>
internal static class SarModel
{
    private const double Grid = 1 << 24;
    private const int Segments = 64;

    public static ConverterModel Of(LoneBlock die, SarParameters sar, int conversions)
    {
        var steady = die with { Parameters = sar with { Jitter = 0 } };
        var run = steady.Start(conversions, slope: true);
        var block = (SarConverter)run.BlockNamed(die.Job.Block.Name);

        // A sine that just overloads both ends.
        double peak = 0.51 * sar.Span;
        double[] phases = [.. Enumerable.Range(0, conversions).Select(n => 1 + (n * Turn))];
        double[] volts = Array.ConvertAll(phases, phase => sar.Centre + (peak * Math.Sin(phase)));
        double[] slopes = Array.ConvertAll(phases, phase => peak * Turn * sar.SampleRate * Math.Cos(phase));
        var samples = new Chunk(run.Source).Begin(conversions);
        volts.CopyTo(samples[0]);
        slopes.CopyTo(samples.Slope);

        string body = string.Join(
            "\n\n",
            Die(sar, block.Design, block.Dac),
            Switch(block.Design),
            Weights(sar),
            Search
        );
        return new ConverterModel(sar.Bits, sar.Decisions, body, volts, slopes, block.ConvertWithoutNoise(samples));
    }

    private static string Die(SarParameters sar, SarDesign design, CapacitorDac dac)
    {
        double scale = Grid / sar.Span;
        static string InSteps(double share) => Real((float)(Math.Round(share * Grid * 64) / 64));
        string Step(int decision, bool high) => InSteps(decision < sar.Decisions - 1 ? dac.Step(decision, high) : 0);
        string steps = Lines(sar.Decisions, i => $"up[{i}] = {Step(i, true)}; down[{i}] = {Step(i, false)};");
        string first = InSteps(dac.FirstThreshold - 0.5 + (sar.ComparatorOffset / sar.Span));
        string droop = Real((float)(Math.Min(design.Errors.Droop, sar.Span) * scale));
        return Invariant(
            $"""
              // In volts and seconds.
              localparam real CENTRE = {Real(sar.Centre)};
              localparam real SPAN = {Real(sar.Span)};
              localparam real SAMPLING_NOISE = {Real(design.Errors.SamplingNoise)};
              localparam real COMPARATOR_NOISE = {Real(design.Errors.ComparatorNoise)};
              localparam real JITTER = {Real(sar.Jitter)};

              // The search counts in steps of SPAN / 2**24, from the centre.
              localparam real PER_VOLT = 16777216.0 / SPAN;
              // The first threshold, with the comparator's offset.
              localparam real FIRST = {first};
              // The sample's fall in each cycle.
              localparam real DROOP = {droop};
              // A smaller input is decided in time for the code, but too late for the array.
              localparam real METASTABLE = {Real((float)(design.Errors.Undecided * scale))};
              // The share of each move that the array has yet to make at the next decision.
              localparam real UNSETTLED = {Real((float)design.Errors.Unsettled)};

              // How far this die's capacitors move the threshold after a 1, and after a 0.
              real up[LATENCY], down[LATENCY];
              initial begin
            {steps}
              end
            """
        );
    }

    private static string Switch(SarDesign design)
    {
        var sar = design.Parameters;
        var curve = design.Track;
        if (!curve.Matters)
        {
            return """
                  // The sampling switch's errors are far below a step.
                  function automatic real hold(input real volts);
                    return volts;
                  endfunction
                """;
        }

        double perVolt = Segments / sar.Reference;
        string points = Lines(Segments + 1, i =>
        {
            var (memory, lag, pedestal) = curve.At((i - (Segments / 2)) / perVolt);
            lag = curve.Lags ? lag : 0;
            return $"memory[{i}] = {Real(memory)}; lag[{i}] = {Real(lag)}; pedestal[{i}] = {Real(pedestal)};";
        });
        string sides =
            sar.Arrays == 2
                ? "(side(0, (volts - CENTRE) / 2.0, slope / 2.0) - side(1, (CENTRE - volts) / 2.0, -slope / 2.0))"
                : "side(0, volts - CENTRE, slope)";
        return Invariant(
            $"""
              // The sampling switch, over one side's range: the share of the way from the capacitor's earlier voltage
              // that is not made, the seconds by which it trails, and the volts that its channel charge takes.
              real memory[{Segments + 1}], lag[{Segments + 1}], pedestal[{Segments + 1}];
              initial begin
            {points}
              end

              // A hold capacitor starts from its last sample, and an array from the middle of the range.
              localparam bit KEEPS_SAMPLE = {(sar.HoldCapacitance is null ? 0 : 1)};
              real earlier[2];
              function automatic real side(input int which, input real swing, input real rate);
                real place, part, tracked;
                int i;
                place = swing * {Real(perVolt)} + {Real(Segments / 2)};
                place = place < 0.0 ? 0.0 : place > {Real(Segments)} ? {Real(Segments)} : place;
                i = place < {Real(Segments)} ? $rtoi(place) : {Segments - 1};
                part = place - i;
                tracked = swing + (earlier[which] - swing) * (memory[i] * (1.0 - part) + memory[i + 1] * part)
                  - rate * (lag[i] * (1.0 - part) + lag[i + 1] * part);
                earlier[which] = KEEPS_SAMPLE ? tracked : 0.0;
                return tracked - (pedestal[i] * (1.0 - part) + pedestal[i + 1] * part);
              endfunction

              function automatic real hold(input real volts);
                return CENTRE + {sides};
              endfunction
            """
        );
    }

    private static string Weights(SarParameters sar)
    {
        const string Head = "  function automatic logic [BITS-1:0] weigh(input logic [LATENCY-1:0] word);";
        if (sar.Weights.Count == 0)
        {
            return $"  // The decisions are the code.\n{Head}\n    return word;\n  endfunction";
        }

        var weights = sar.Weights;
        double levels = 1 << sar.Bits;
        return Invariant(
            $"""
              // The logic knows only the nominal weights.
            {Head}
                real sum;
                sum = {Real(weights[^1] / 2)};
            {Lines(weights.Count, i => $"if (word[{weights.Count - 1 - i}]) sum = sum + {Real(weights[i])};")}
                sum = $floor(sum * {Real(levels / (weights.Sum() + weights[^1]))});
                return BITS'($rtoi(sum < {Real(levels)} ? sum : {Real(levels - 1)}));
              endfunction
            """
        );
    }

    private const string Search = """
          // Nanowatt keeps the residue in single precision. Rounding as it does gives its codes at a threshold too.
          function automatic real single(input real x);
            logic [63:0] b;
            b = $realtobits(x);
            return $bitstoreal((b + 64'h0fff_ffff + {63'b0, b[29]}) & ~64'h1fff_ffff);
          endfunction

          real residue;  // the held sample less the threshold
          real missing;  // what the array has yet to move
          int cycle;
          logic [LATENCY-1:0] decisions;  // the latest is in bit 0

          always @(posedge clk or negedge rst_n) begin : search
            real seen, move;
            logic [LATENCY-1:0] word;
            done <= 0;
            if (!rst_n) begin
              busy <= 0;
              code <= 0;
            end else if (busy) begin
              seen = residue + noise(COMPARATOR_NOISE) * PER_VOLT;
              word = decisions << 1;
              word[0] = seen >= 0.0;
              move = seen >= METASTABLE ? up[cycle] : down[cycle];
              if (UNSETTLED != 0.0 || METASTABLE != 0.0) begin
                move = single(move + missing);
                missing <= single(move * UNSETTLED);
                move = single(move - single(move * UNSETTLED));
              end
              residue <= single(residue - single(move + DROOP));
              decisions <= word;
              cycle <= cycle + 1;
              if (cycle == LATENCY - 1) begin
                code <= weigh(word);
                busy <= 0;
                done <= 1;
              end
            end else if (start) begin
              seen = hold(vin + noise(JITTER) * slope) + noise(SAMPLING_NOISE);
              residue <= single(single($floor((seen - CENTRE) * PER_VOLT)) - FIRST);
              missing <= 0.0;
              decisions <= 0;
              cycle <= 0;
              busy <= 1;
            end
          end
        """;
}
