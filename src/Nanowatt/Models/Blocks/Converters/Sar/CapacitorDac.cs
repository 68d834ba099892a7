using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>
/// One die's capacitor arrays and their switching. Both the comparator's thresholds and the charge taken from the
/// reference follow from the same moves of the bottom plates. Capacitances are in unit capacitors, and plate voltages
/// in units of the reference.
/// </summary>
internal sealed class CapacitorDac
{
    private readonly Switching switching;
    private readonly bool precharged;
    private readonly int decisions;
    private readonly Side[] sides;
    private readonly double gain;
    private readonly double attenuation;
    private readonly double plateParasitic;

    public CapacitorDac(
        SarParameters parameters,
        double mismatch,
        double unitCapacitance,
        NoiseStream random,
        double loading = 0
    )
    {
        attenuation = 1 / (1 + loading);
        switching = MovesOf(parameters);
        decisions = parameters.Decisions;
        precharged = parameters.Switching == Switching.Precharged;
        plateParasitic = parameters.PlateParasitic;
        double[] nominal = Sizes(parameters);
        sides = new Side[parameters.Arrays];
        for (int side = 0; side < sides.Length; side++)
        {
            // A capacitor of n units has n times the variance of one. The last draw is the bridge's.
            double[] errors = random.Fork(side).Normals(nominal.Length + 1, mismatch);
            double[] sizes = new double[nominal.Length];
            for (int i = 0; i < sizes.Length; i++)
            {
                sizes[i] = Math.Max(0, nominal[i] + (errors[i] * Math.Sqrt(nominal[i])));
            }

            sides[side] = new Side(
                sizes,
                parameters.BridgeBits,
                Math.Max(0.01, 1 + errors[^1]),
                parameters.BridgeParasitic / unitCapacitance
            );
        }

        // A split array has no terminating capacitor; its reference is one step short, so that the step is still range
        // / 2^N.
        gain = parameters.BridgeBits > 0 ? 1 - Math.ScaleB(1, -parameters.Bits) : 1;
    }

    /// <summary>The first threshold, as a share of the range from its bottom.</summary>
    public double FirstThreshold
    {
        get
        {
            double level = 0;
            for (int side = 0; side < sides.Length; side++)
            {
                for (int capacitor = 0; capacitor < sides[side].Count; capacitor++)
                {
                    level += Leverage(side, capacitor) * FirstPlate(side, capacitor);
                }
            }

            return level + (sides.Length == 2 ? gain / 2 : 0);
        }
    }

    /// <summary>One array's capacitance in unit capacitors, as its top plate sees it.</summary>
    public static double NominalUnits(SarParameters parameters) =>
        new Side(Sizes(parameters), parameters.BridgeBits, 1, 0).Total;

    /// <summary>This die's capacitors in one array, in the order of <see cref="Sizes"/>.</summary>
    public double[] SizesOf(int side) => [.. sides[side].Capacitors];

    /// <summary>This die's bridge capacitor in one array.</summary>
    public double BridgeOf(int side) => sides[side].Bridge;

    /// <summary>The capacitance that must sample the input, for the reference to be the array's range.</summary>
    public double FullScale(int side) => sides[side].Total / gain;

    /// <summary>Whether a plate is at the reference for the first decision.</summary>
    public bool StartsHigh(int side, int capacitor) => FirstPlate(side, capacitor) == 1;

    /// <summary>How far the threshold moves after a decision, as a share of the range.</summary>
    public double Step(int decision, bool high)
    {
        Span<Move> moves = stackalloc Move[4];
        double step = 0;
        foreach (var move in moves[..Moves(decision, high, moves)])
        {
            step += Leverage(move.Side, move.Capacitor) * move.Change;
        }

        return step;
    }

    /// <summary>
    /// The charge, in units of C·Vref, that the reference gives for one conversion with these decisions (the first in
    /// the top bit). Bringing all plates back to one voltage under a floating top plate takes no net charge.
    /// </summary>
    public double ReferenceCharge(int word)
    {
        Span<Move> moves = stackalloc Move[4];
        double charge = 0;
        for (int side = 0; side < sides.Length; side++)
        {
            // Conventional and split arrays sample on their bottom plates, so reaching the first threshold is a move
            // too.
            var array = sides[side];
            var plates = default(Plates);
            for (int capacitor = 0; capacitor < array.Count; capacitor++)
            {
                array.Shift(ref plates, capacitor, 0, FirstPlate(side, capacitor));
            }

            double first = Charge(array, ref plates);
            charge += switching is Switching.Conventional or Switching.Split ? first : 0;
            for (int decision = 0; decision < decisions - 1; decision++)
            {
                foreach (var move in moves[..Moves(decision, ((word >> (decisions - 1 - decision)) & 1) == 1, moves)])
                {
                    if (move.Side == side)
                    {
                        array.Shift(ref plates, move.Capacitor, move.From, move.From + move.Change);
                    }
                }

                charge += Charge(array, ref plates);
            }
        }

        return charge;
    }

    // A precharged array makes the conventional trials; only the charge that they take differs.
    private static Switching MovesOf(SarParameters parameters) =>
        parameters.Switching == Switching.Precharged ? Switching.Conventional : parameters.Switching;

    /// <summary>Each capacitor of one array, in unit capacitors.</summary>
    public static double[] Sizes(SarParameters parameters)
    {
        var switching = MovesOf(parameters);
        int count = parameters.Decisions;
        int bridge = parameters.BridgeBits;
        int capacitors = switching switch
        {
            Switching.Conventional => count + (bridge > 0 ? 0 : 1),
            Switching.Split => 2 * count,
            _ => count,
        };
        double[] sizes = new double[capacitors];
        for (int i = 0; i < sizes.Length; i++)
        {
            // The last capacitor of each array or half only terminates it.
            int decision = switching == Switching.Split ? i / 2 : Math.Min(i, count - 1);
            double weight = parameters.Weight(decision);
            if (switching == Switching.Conventional)
            {
                sizes[i] = decision < count - bridge ? Math.ScaleB(weight, -bridge) : weight;
            }
            else
            {
                sizes[i] = decision < count - 1 ? weight / 2 : weight;
            }
        }

        return sizes;
    }

    // A plate that goes to the reference charges its parasitic too.
    private double Charge(Side array, ref Plates plates)
    {
        double risen = plates.PushHigh;
        double moved = array.Settle(ref plates);
        return precharged ? (1 + plateParasitic) * plates.HighUpper : moved + (plateParasitic * risen);
    }

    private double Leverage(int side, int capacitor)
    {
        double differential = side == 0 ? 0.5 : -0.5;
        return gain * attenuation * sides[side].Share(capacitor) * (sides.Length == 1 ? 1 : differential);
    }

    private double FirstPlate(int side, int capacitor) =>
        switching switch
        {
            Switching.Conventional => capacitor == 0 == (side == 0) ? 1 : 0,
            Switching.Split => capacitor % 2 == side ? 1 : 0,
            Switching.Monotonic => 1,
            _ => 0.5,
        };

    private int Moves(int decision, bool high, Span<Move> moves)
    {
        int count = 0;
        switch (switching)
        {
            case Switching.Monotonic:
                moves[0] = new Move(high ? 1 : 0, decision, 1, -1);
                return 1;
            case Switching.Merged:
                moves[count++] = new Move(0, decision, 0.5, high ? 0.5 : -0.5);
                break;
            case Switching.Split:
                moves[count++] = high ? new Move(0, (2 * decision) + 1, 0, 1) : new Move(0, 2 * decision, 1, -1);
                break;
            default:
                moves[count++] = new Move(0, decision + 1, 0, 1);
                if (!high)
                {
                    moves[count++] = new Move(0, decision, 1, -1);
                }

                break;
        }

        // The second array mirrors the first.
        for (int i = 0; i < count * (sides.Length - 1); i++)
        {
            moves[count + i] = new Move(1, moves[i].Capacitor, 1 - moves[i].From, -moves[i].Change);
        }

        return count * sides.Length;
    }

    private readonly record struct Move(int Side, int Capacitor, double From, double Change);

    // The capacitance at the reference, and the moves since the top plates last settled, on both sides of the bridge.
    private struct Plates
    {
        public double HighUpper;
        public double HighLower;
        public double PushUpper;
        public double PushLower;
        public double PushHigh;
    }

    private sealed class Side
    {
        private readonly double[] sizes;
        private readonly int upperCount;
        private readonly double bridge;
        private readonly double lowerNode;

        public Side(double[] sizes, int lowerCount, double bridge, double parasitic)
        {
            this.sizes = sizes;
            this.bridge = bridge;
            upperCount = sizes.Length - lowerCount;
            double upper = 0;
            double lower = lowerCount > 0 ? parasitic : 0;
            for (int i = 0; i < sizes.Length; i++)
            {
                (i < upperCount ? ref upper : ref lower) += sizes[i];
            }

            lowerNode = lower + bridge;
            Total = Math.Max(1e-9, upper + (bridge * lower / lowerNode));
        }

        public int Count => sizes.Length;

        public double[] Capacitors => sizes;

        public double Bridge => bridge;

        public double Total { get; }

        /// <summary>How far the top plate moves for a unit step on a bottom plate.</summary>
        public double Share(int capacitor) =>
            sizes[capacitor] * (capacitor < upperCount ? 1 : bridge / lowerNode) / Total;

        public void Shift(ref Plates plates, int capacitor, double from, double to)
        {
            double size = sizes[capacitor];
            (capacitor < upperCount ? ref plates.PushUpper : ref plates.PushLower) += size * (to - from);
            (capacitor < upperCount ? ref plates.HighUpper : ref plates.HighLower) +=
                (to == 1 ? size : 0) - (from == 1 ? size : 0);
            plates.PushHigh += to == 1 ? size * (to - from) : 0;
        }

        /// <summary>
        /// Lets the floating top plates follow, and returns the charge that flowed into the capacitors now at the
        /// reference.
        /// </summary>
        public double Settle(ref Plates plates)
        {
            double top = (plates.PushUpper + (plates.PushLower * bridge / lowerNode)) / Total;
            double lowerTop = (plates.PushLower + (bridge * top)) / lowerNode;
            double charge = plates.PushHigh - (plates.HighUpper * top) - (plates.HighLower * lowerTop);
            plates.PushUpper = 0;
            plates.PushLower = 0;
            plates.PushHigh = 0;
            return charge;
        }
    }
}
