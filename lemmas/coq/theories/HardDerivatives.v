(* F is (∇_z f, −∇_y f), and each DF is the derivative of the one before. *)
From Coq Require Import FunctionalExtensionality.
From Perseus Require Import HardInstance.

Definition starts (c : R -> R) value slope := c 0 = value /\ derivable_pt_lim c 0 slope.

Lemma starts_constant t : starts (fun _ => t) t 0.
Proof. split; [reflexivity | apply derivable_pt_lim_const]. Qed.
Lemma starts_identity : starts (fun t => t) 0 1.
Proof. split; [reflexivity | apply derivable_pt_lim_id]. Qed.
Lemma starts_plus b c u u' e e' : starts b u u' -> starts c e e' -> starts (fun t => b t + c t) (u + e) (u' + e').
Proof. intros [<- ?] [<- ?]. split; [reflexivity | now apply derivable_pt_lim_plus]. Qed.
Lemma starts_minus b c u u' e e' : starts b u u' -> starts c e e' -> starts (fun t => b t - c t) (u - e) (u' - e').
Proof. intros [<- ?] [<- ?]. split; [reflexivity | now apply derivable_pt_lim_minus]. Qed.
Lemma starts_times b c u u' e e' :
  starts b u u' -> starts c e e' -> starts (fun t => b t * c t) (u * e) (u' * e + u * e').
Proof. intros [<- ?] [<- ?]. split; [reflexivity | now apply derivable_pt_lim_mult]. Qed.
Lemma starts_pow c n u u' : starts c u u' -> starts (fun t => c t ^ n) (u ^ n) (INR n * u ^ pred n * u').
Proof.
  intros [<- ?]. split; [reflexivity |].
  apply (derivable_pt_lim_comp c (fun t => t ^ n)); [assumption | apply derivable_pt_lim_pow].
Qed.
Lemma starts_sum (c : R -> nat -> R) u u' n :
  (forall i, starts (fun t => c t i) (u i) (u' i)) -> starts (fun t => sum (c t) n) (sum u n) (sum u' n).
Proof. intros H. induction n; simpl; [apply starts_constant | now apply starts_plus]. Qed.

Lemma starts_line c u h : (forall t, c t = u + t * h) -> starts c u h.
Proof.
  intros Line. rewrite (functional_extensionality _ _ Line). split; [ring |].
  replace h with (0 + (1 * h + 0 * 0)) at 1 by ring.
  apply (starts_plus _ _ _ _ _ _ (starts_constant u) (starts_times _ _ _ _ _ _ starts_identity (starts_constant h))).
Qed.

Lemma starts_power c n j u h : starts c u h -> starts (fun t => power n j (c t) h) (power n j u h) (power n (S j) u h).
Proof.
  intros H. pose proof (starts_times _ _ _ _ _ _
    (starts_times _ _ _ _ _ _ (starts_constant (falling n j)) (starts_pow c (n - j) u h H)) (starts_constant (h ^ j))) as D.
  evar (slope : R). replace (power n (S j) u h) with slope; [exact D |].
  unfold slope, power. cbn [falling pow]. rewrite mult_INR. replace (n - S j)%nat with (pred (n - j)) by lia. ring.
Qed.

Lemma slope_of c value slope claimed : starts c value slope -> slope = claimed -> derivable_pt_lim c 0 claimed.
Proof. now intros [_ ?] <-. Qed.

Ltac differentiate := cbv beta; lazymatch goal with
  | |- starts (fun _ => ?c) _ _ => apply starts_constant
  | |- starts (fun t => w (along _ t _) _) _ _ => apply starts_line; intro; apply w_along
  | |- starts (fun t => ?u + t * ?h) _ _ => apply (starts_line _ u h); reflexivity
  | |- starts (fun t => @?b t + @?c t) _ _ => eapply (starts_plus b c); differentiate
  | |- starts (fun t => @?b t - @?c t) _ _ => eapply (starts_minus b c); differentiate
  | |- starts (fun t => @?b t * @?c t) _ _ => eapply (starts_times b c); differentiate
  | |- starts (fun t => @?c t ^ _) _ _ => eapply (starts_pow c); differentiate
  | |- starts (fun t => power _ _ (@?c t) _) _ _ => eapply (starts_power c); differentiate
  | |- starts (fun t => sum (@?c t) _) _ _ => eapply (starts_sum c); intro; differentiate
  end.

Section Instance.
Context {I : Sizes}.

Lemma z_gradient u h : derivable_pt_lim (fun t => f (along u t h) u) 0 (z_dot (F u) h).
Proof.
  unfold f, Rdiv. cbn [z along]. eapply slope_of; [differentiate |]. rewrite z_dot_F, Rmult_0_l.
  rewrite (sum_equal _ (fun i => w u i ^ q * y u i * w h i)); [ring |]. intros. cbn [pred]. field. sign.
Qed.

Lemma y_gradient u h : derivable_pt_lim (fun t => f u (along u t h)) 0 (- y_dot (F u) h).
Proof.
  unfold f, Rdiv. cbn [y along]. eapply slope_of; [differentiate |]. rewrite y_dot_F, Rmult_0_l.
  rewrite (sum_equal _ (fun i => (w u i ^ p - penalty i * y u i ^ p) / p * y h i)); [unfold Rdiv; ring |].
  intros. cbn [pred]. rewrite (S_INR p). field. sign.
Qed.

Lemma order_0 u h : DF 0 u h = F u.
Proof. unfold F, DF. f_equal; extensionality i; now rewrite ?w_slope_0, ?y_slope_0, !power_0. Qed.

Lemma z_entry j u h i : derivable_pt_lim (fun t => z (DF j (along u t h) h) i) 0 (z (DF (S j) u h) i).
Proof.
  cbn [z DF]. unfold w_slope. cbn [y along]. eapply slope_of; [differentiate |].
  rewrite S_INR. destruct j; cbn [Nat.sub]; rewrite ?Nat.sub_0_r; [cbn [INR] |]; ring.
Qed.

Lemma y_entry j u h i : derivable_pt_lim (fun t => y (DF j (along u t h) h) i) 0 (y (DF (S j) u h) i).
Proof.
  cbn [y DF]. unfold y_slope, Rdiv. cbn [z y along]. eapply slope_of; [differentiate |]. cbn [pow]. ring.
Qed.
End Instance.

Theorem theorem_3_11_derivatives_holds : theorem_3_11_derivatives.
Proof. intros I u h. auto 6 using z_gradient, y_gradient, order_0, z_entry, y_entry. Qed.
