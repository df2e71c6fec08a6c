#include "check.h"

int main(void)
{
    return acceleration_suite() + money_suite() + plan_suite() + timeline_suite() + wear_suite() +
               trend_suite() + forecast_suite() + time_suite() + text_suite() +
               containers_suite() !=
           0;
}
