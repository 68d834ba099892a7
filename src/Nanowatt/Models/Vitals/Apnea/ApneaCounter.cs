using Nanowatt.Chains;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Vitals.Apnea;

/// <summary>
/// Rhythm detection, the period counter and the event register. A flip-flop samples the comparator at each tick; a rise
/// latches the counter's word and clears it. The state is known between edges, so it goes from edge to edge and is
/// still exact to the tick.
/// </summary>
internal sealed class ApneaCounter : Block
{
    private readonly ApneaCounterParameters chip;
    private readonly CounterCircuit circuit;
    private readonly BlockContext context;
    private readonly Chunk words;
    private readonly DataMeter data;
    private readonly double clock;
    private readonly int[] periods;
    private readonly List<BreathingEvent> counts = [];
    private long cleared;
    private long nextTick;
    private bool level;
    private bool sampled;
    private bool breathed;
    private int repeats;
    private double toggles;

    public ApneaCounter(ApneaCounterParameters chip, BlockContext context)
    {
        this.chip = chip;
        this.context = context;
        circuit = new CounterCircuit(context);
        clock = chip.Clock * circuit.Speed * (1 + (chip.FrequencyError * context.Random.Fork("clock").Normal(0)));
        periods = new int[1 << chip.Bits];
        words = new Chunk(context.Input.Detected("period", chip.Bits));
        data = context.Data();
    }

    public override SignalInfo Output => words.Info;

    public override Chunk Process(Chunk input)
    {
        words.Begin();
        for (int edge = 0; edge < input.Length; edge++)
        {
            SampleUntil((long)Math.Ceiling((input.Times[edge] - context.Run.Start) * clock));
            level = input[0][edge] > 0;
        }

        if (input.IsLast)
        {
            long last = Math.Max(nextTick, (long)(context.Run.Duration * clock));
            SampleUntil(last + 1);
            CountUntil(last);
            Finish();
        }

        return data.Count(words);
    }

    public override IEnumerable<Finding> Findings() =>
        [
            new ChipFinding(ApneaFinding.Of(counts, context.Run.Gaps, context.Run))
            {
                Clock = clock,
                Register = counts.Count % (1L << chip.RegisterBits),
                Repeats = repeats,
                Periods = periods,
            },
        ];

    private double TimeOf(long tick) => context.Run.Start + (tick / clock);

    // The comparator keeps its level for the ticks before this one. A pulse that lies between two ticks is never seen.
    private void SampleUntil(long tick)
    {
        if (tick <= nextTick)
        {
            return;
        }

        if (level && !sampled)
        {
            CountUntil(nextTick);
            long word = chip.Saturating
                ? Math.Min(nextTick - cleared, periods.Length - 1)
                : (nextTick - cleared) % periods.Length;
            if (breathed && !context.Run.Gaps.Spoil((TimeOf(cleared), TimeOf(nextTick))))
            {
                words.AddEvent(TimeOf(nextTick), word);
                periods[word]++;
            }

            cleared = nextTick;
            breathed = true;
        }

        sampled = level;
        nextTick = tick;
    }

    // Bit k first rises at a count of 2^k, and again every 2^(k+1), whether or not the counter wraps in between.
    private void CountUntil(long tick)
    {
        long rise = 1L << chip.EventBit;
        for (long from = cleared; from + rise <= tick && (from == cleared || !chip.Saturating); from += 2 * rise)
        {
            bool again = !chip.Saturating && from + (3 * rise) <= tick;

            // Where the recording has a gap, the chip was not running.
            if (!context.Run.Gaps.Spoil((TimeOf(from), TimeOf(from + rise))))
            {
                double duration = (again ? 2 * rise : tick - from) / clock;
                counts.Add(new BreathingEvent(Math.Round(TimeOf(from), 3), Math.Round(duration, 3), EventKind.Apnea));
                repeats += from > cleared ? 1 : 0;
            }
        }

        // A binary counter toggles two bits for each count, on average.
        toggles += 2 * (chip.Saturating ? Math.Min(tick - cleared, periods.Length - 1) : tick - cleared);
    }

    private void Finish()
    {
        // The charging current flows from the supply for half of each period.
        context.Energy("oscillator").Draw(chip.Supply * (chip.ComparatorCurrent + (chip.OscillatorCurrent / 2)));
        double clocked = context.Run.Duration * clock * (chip.Bits + CounterCircuit.OtherFlipFlops);
        double switchings = clocked + toggles + (2 * counts.Count);
        context.Energy("logic").Spend(switchings * circuit.FlipFlopCapacitance * chip.Supply * chip.Supply);
        context.Energy("leakage").Draw(circuit.Leakage);
        if (counts.Count >= 1L << chip.RegisterBits)
        {
            context.Warn(
                "the event register wrapped: "
                    + Invariant($"{counts.Count:N0} counts do not fit in {chip.RegisterBits} bits. ")
                    + "The index is of the true count. Raise `register_bits`."
            );
        }
    }
}
