// A gambler with one coin bets it on a fair game, again and again, until he has none or four.
dtmc

module gambler
    coins : [0..4] init 1;
    [] coins > 0 & coins < 4 -> 0.5 : (coins' = coins + 1) + 0.5 : (coins' = coins - 1);
    [] coins = 0 | coins = 4 -> true;
endmodule

label "rich" = coins >= 3;
label "broke" = coins = 0;
